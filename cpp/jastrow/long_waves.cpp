#include "jastrow/long_waves.hpp"

#include <algorithm>

#include "support/points.hpp"

namespace jellium {
namespace {

// In units of the gas's scale. The model fades out as exp(-(k / fade)^8), and is gone at `end`.
constexpr double fade = 3, end = 4.7;

// Only the far part of v counts, since the transform to r corrects the near part itself.
EnergyParts faded_energy(const Gas& gas, double kappa, Rule rule) {
    const In k = rule.nodes;
    each(k.size(), [&, per_fade = 1 / (fade * gas.ideal.scale)](size_t j) {
        rule.weights[j] *= exponential(-square(square(square(k[j] * per_fade))));
    });
    const Field far_part =
        tabulate(k.size(), [&](size_t j) { return gas.v.e2 * gas.v.far_part(k[j], kappa); });
    return gaskell_energy(gas, rule, far_part);
}

} // namespace

EnergyParts range_correction(const GasTables& tables, const Gas& gas, size_t order) {
    const Grid& grid = tables.grid;
    // The first panels end at the kinks of S_I, all of which lie below 2.6. The rest follow the
    // fade.
    Field edges = gas.panel_edges(2.6 * tables.scale, 2.5);
    for (const double edge : {3.2, 3.9, end}) edges.push_back(edge * tables.scale);
    // Where the interaction is cut off, the model falls from the plasmon to the ideal gas.
    for (const double edge : gas.v.kind->edges)
        if (edge * gas.v.mu < edges.back() / 2)
            edges.insert(std::ranges::lower_bound(edges, edge * gas.v.mu), edge * gas.v.mu);
    const size_t count = grid.points_below(end * tables.scale);
    const Rule midpoints{copied(at_most(count, grid.k)), Field(count, grid.dk)};
    const EnergyParts exact = faded_energy(gas, tables.kappa, composite(gauss_rule(order), edges));
    const EnergyParts summed = faded_energy(gas, tables.kappa, midpoints);
    return {exact.kinetic - summed.kinetic, exact.potential - summed.potential};
}

Field gaskell_start(const GasTables& tables, const Gas& gas, In cusp, size_t count) {
    const double rho = tables.density, per_fade = 1 / (6 * tables.scale);
    const In k = tables.grid.k;
    const Field v = tabulate(count, [&](size_t j) { return gas.v(k[j]); });
    return tabulate(count, [&, rho, per_fade](size_t j) {
        const double phi = Gaskell(k[j], tables.ideal_S[j], rho * v[j]).rho_phi / rho;
        return (phi - cusp[j]) * exponential(-square(square(k[j] * per_fade)));
    });
}

double slope_change(const Gas& gas) {
    constexpr double k = 1e-30;
    return Gaskell(gas, k).S / k - gas.ideal.slope;
}

} // namespace jellium
