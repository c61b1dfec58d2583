#include "rings_and_exchange/dielectric.hpp"

#include "iteration/mixer.hpp"
#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// They close in on the screening wavenumber, which goes as the root of rs, and on the kink at 2
// k_F.
Panels momentum_panels(const Gas& gas, size_t order) {
    const Field lowest = geometric_edges(0.03 * std::min(std::sqrt(gas.rs), 1.0), 1, 3);
    const Field edges = end_to_end({Field{0.0}, lowest, Field{1.6, 1.9, 2, 2.1, 2.5, 4, 8}});
    return {edges, gauss_rule(order), clustered_rule(2 * order + 4, 3)};
}

} // namespace

// The energy is the integral of V_c over the coupling, with e^2 outside it held at its full value.
Dielectric::Dielectric(const Gas& gas, LocalField scheme, size_t order, double tolerance)
    : scheme_(scheme), panels_(momentum_panels(gas, order)), gas_(gas), hole_(panels_.rule.size()) {
    const double frequency_step = 1.5 / std::sqrt(double(order));
    const In q = panels_.rule.nodes, weight = panels_.rule.weights;
    const size_t n = q.size();
    const bool self_consistent = scheme == LocalField::stls;
    const Field rho_v = tabulate(n, [&](size_t i) { return gas.ideal.density * gas.v(q[i]); });
    std::vector<Response> responses;
    delta_S.resize(n);
    Field G(n), matrix(self_consistent ? n * n : 0);
    for (size_t i = 0; i < n; ++i) {
        responses.emplace_back(gas.ideal, q[i], frequency_step, rho_v[i]);
        if (self_consistent) panels_.stls_weights(q[i], row(matrix, i, n));
        G[i] = self_consistent ? 0 : local_field(q[i]);
    }

    const Field equal(n, 1.0);
    Mixer mixer(1, equal, 1 / std::sqrt(double(n)), n);
    const auto potential_at = [&](double coupling) {
        const auto update_structure = [&](In field) {
            for (size_t i = 0; i < n; ++i) {
                delta_S[i] = responses[i].structure_change(coupling * rho_v[i] * (1 - field[i]));
                hole_[i] = responses[i].ideal_structure - 1 + delta_S[i];
            }
        };
        const auto update_field = [&](In field, Out next) {
            update_structure(field);
            for (size_t i = 0; i < n; ++i)
                next[i] =
                    sum(n, [&, stls = row(matrix, i, n)](size_t j) { return stls[j] * hole_[j]; });
            return true;
        };
        mixer.forget();
        if (!self_consistent)
            update_structure(G);
        else if (!mixer.solve(G, tolerance, 300, update_field))
            throw stalled("the STLS equation", mixer.residual());
        return gas.v.e2 / pi * sum(n, [&](size_t i) { return weight[i] * delta_S[i]; });
    };
    const Rule fractions = clustered_rule(order + 4, 3); // V_c has a logarithm at zero coupling
    for (size_t i = 0; i < fractions.size(); ++i)
        energy += fractions.weights[i] * potential_at(fractions.nodes[i]);
    potential = potential_at(1);
    iterations = mixer.iterations();
}

double Dielectric::local_field(double q) const {
    if (scheme_ == LocalField::hubbard) return q * q / (2 * (q * q + 1));
    Field weights(hole_.size());
    panels_.stls_weights(q, weights);
    return sum(hole_.size(), [&](size_t i) { return weights[i] * hole_[i]; });
}

double Dielectric::structure(double q) const {
    constexpr double finest_step = 0.25;
    const double rho_v = gas_.ideal.density * gas_.v(q);
    const Response response(gas_.ideal, q, finest_step, rho_v);
    return response.ideal_structure + response.structure_change(rho_v * (1 - local_field(q)));
}

} // namespace jellium
