#include "rings_and_exchange/random_phase.hpp"

#include "rings_and_exchange/lindhard.hpp"
#include "support/logarithm.hpp"

namespace jellium {

RandomPhase::RandomPhase(const Gas& gas, double k, double frequency_step) {
    const double rho_v = gas.ideal.density * gas.v(k), plasmon = k * std::sqrt(k * k + 2 * rho_v);
    const Rule omega = response_frequencies(gas.ideal, k, plasmon, frequency_step);
    checkpoint(20 * omega.size());
    const Field chi = ideal_response(gas.ideal, k, omega.nodes);
    const auto integral = [&](auto f) {
        return sum(chi.size(),
                   [&, rho_v](size_t w) { return omega.weights[w] * f(chi[w], rho_v * chi[w]); }) /
               pi;
    };
    rings = integral([](double, double x) { return log_remainder(x); }) / 2;
    delta_S = -integral([](double own, double x) { return own * x / (1 + x); });

    // Where screening leaves little of S_I, that sum would lose the digits of S. Its own integrand
    // falls only as 2 k^2 / omega^2, so a collective mode with that tail is taken out of it.
    const double ideal = gas.ideal.structure(k);
    S = ideal + delta_S;
    if (S > ideal / 2) return;
    const double mode = k * k / Gaskell(k, ideal, rho_v).S;
    S = k * k / mode + sum(chi.size(), [&, k, mode, rho_v](size_t w) {
                           const double collective =
                               2 * k * k / (square(omega.nodes[w]) + mode * mode);
                           return omega.weights[w] * (chi[w] / (1 + rho_v * chi[w]) - collective);
                       }) / pi;
}

RandomPhaseEnergy::RandomPhaseEnergy(const Gas& gas, size_t order) : energy{0, 0} {
    const Field edges = gas.panel_edges(gas.last_wavenumber(), 2);
    rule = joined(
        {gas.ideal.clustered_rule_on(edges, order), beyond(gauss_rule(order), edges.back())});
    // The rule for the frequencies feels the branch points of chi.
    const double frequency_step =
        (gas.ideal.space.has_branch_points() ? 1.1 : 1.5) / std::sqrt(double(order));
    double total = 0;
    for (size_t j = 0; j < rule.size(); ++j) {
        const double k = rule.nodes[j], measure = rule.weights[j] * gas.ideal.space.k_shell(k);
        const RandomPhase here(gas, k, frequency_step);
        delta_S.push_back(here.delta_S);
        total += measure * here.rings / gas.ideal.density;
        energy.potential += measure * gas.v(k) * here.delta_S / 2;
    }
    energy.kinetic = total - energy.potential;
}

} // namespace jellium
