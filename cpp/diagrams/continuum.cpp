#include "diagrams/continuum.hpp"

#include "rings_and_exchange/lindhard.hpp"
#include "support/logarithm.hpp"

namespace jellium {

Continuum continuum_terms(const FluidInK& fluid, size_t order) {
    const Gas& gas = fluid.gas;
    if (!gas.fermions()) return {0, 0}; // for bosons, the one mode is exact
    const double highest = gas.last_wavenumber();
    const Rule rule = joined(
        {gas.wavenumber_rule(2 * order, highest, 2), beyond(gauss_rule(2 * order), highest)});
    const auto f = fluid.at(rule.nodes, FluidInK::With::interaction);

    Continuum total{0, 0};
    for (size_t j = 0; j < rule.size(); ++j) {
        const double k = rule.nodes[j], k2 = k * k, ideal = f.ideal[j], delta_S = f.delta_S[j];
        const double S = ideal + delta_S, V = -k2 / 2 * delta_S * (S + ideal) / square(S * ideal);
        if (!(S > 0)) return {NAN, NAN};
        const Rule omega = response_frequencies(gas.ideal, k, k2 / std::min(S, ideal),
                                                1.2 / std::sqrt(double(order)));
        const size_t n = omega.size();
        const Field chi = ideal_response(gas.ideal, k, omega.nodes);
        if (!(1 + V * chi[0] > 0)) return {NAN, NAN};

        // Both modes go on one rule, so that its errors cancel where the two do, at large k.
        const double mode = k2 / ideal;
        const Field collective = tabulate(
            n, [&, k2, mode](size_t w) { return 2 * k2 / (square(omega.nodes[w]) + mode * mode); });
        const double ring = sum(n,
                                [&, V](size_t w) {
                                    return omega.weights[w] * (log_remainder(V * chi[w]) -
                                                               log_remainder(V * collective[w]));
                                }) /
                            (2 * pi);
        const double X_less_collective =
            sum(n,
                [&](size_t w) {
                    return omega.weights[w] * (square(chi[w]) - square(collective[w]));
                }) /
            (2 * pi);

        const double cube = ideal * ideal * ideal, X = X_less_collective + cube / (2 * k2),
                     W = f.W[j];
        const double measure = rule.weights[j] * gas.ideal.space.k_shell(k) / gas.ideal.density;
        total.ring += measure * ring;
        total.direct += measure * (-W * W * X / 2 - W * delta_S / 4 +
                                   square(k2 * delta_S / cube) * X_less_collective / 2);
    }
    return total;
}

} // namespace jellium
