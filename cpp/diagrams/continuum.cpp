#include "diagrams/continuum.hpp"

#include "response/lindhard.hpp"
#include "support/logarithm.hpp"

namespace jellium {

Continuum continuum_terms(const Correlations& correlations, size_t order) {
    const Gas& gas = correlations.gas;
    if (!gas.fermions()) return {0, 0}; // for bosons, the one mode is exact
    const double highest = 8 * std::max(gas.ideal.scale, gas.v.mu);
    const Rule rule = to_infinity(gauss_rule(2 * order), gas.panel_edges(highest, 2));
    const auto f = correlations.at(rule.nodes);

    Continuum total{0, 0};
    for (size_t j = 0; j < rule.size(); ++j) {
        const double k = rule.nodes[j], k2 = k * k, ideal = f.ideal[j], change = f.change[j];
        const double S = ideal + change, V = -k2 / 2 * change * (S + ideal) / square(S * ideal);
        if (!(S > 0)) return {NAN, NAN};
        const Rule omega =
            frequency_rule(0.05 * (2 * k * gas.ideal.seas.back().k + k2),
                           2 * k + k2 / std::min(S, ideal), 1.2 / std::sqrt(double(order)));
        const size_t n = omega.size();
        Field chi(n, 0.0);
        for (const Sea& sea : gas.ideal.seas) {
            const Field own = lindhard(k / sea.k, omega.nodes, 2 * square(sea.k));
            each(n, [&, weight = 1.5 * sea.share / square(sea.k)](size_t w) {
                chi[w] += weight * own[w];
            });
        }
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
        const double excess =
            sum(n,
                [&](size_t w) {
                    return omega.weights[w] * (square(chi[w]) - square(collective[w]));
                }) /
            (2 * pi);

        const double cube = ideal * ideal * ideal, X = excess + cube / (2 * k2), W = f.W[j];
        const double measure = rule.weights[j] * k2 / (2 * pi * pi * gas.ideal.density);
        total.ring += measure * ring;
        total.direct +=
            measure * (-W * W * X / 2 - W * change / 4 + square(k2 * change / cube) * excess / 2);
    }
    return total;
}

} // namespace jellium
