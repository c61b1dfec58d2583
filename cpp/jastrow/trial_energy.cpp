#include "jastrow/trial_energy.hpp"

namespace jellium {
namespace {

// V_c / e^2, from the mean g of the pairs.
double coulomb_energy(const TrialEquations& equations) {
    const GasTables& tables = equations.tables;
    const Hnc& hnc = equations.hnc;
    const size_t n = tables.grid.points;
    Field mean;
    if (equations.trials.size() == 2)
        mean = tabulate(n, [&](size_t i) { return (hnc.g[i] + hnc.g[n + i]) / 2; });
    const In g = mean.empty() ? hnc.g : mean;
    // S - S_I is linear at k = 0, which the midpoint rule feels.
    const double midpoint_error = hnc.channels[0].slope_change * square(tables.grid.dk) / (24 * pi);
    return tables.potential_energy(tables.coulomb, equations.weight, g, hnc.S) - midpoint_error;
}

} // namespace

Solved<JastrowSolution> solve_jastrow(const GasTables& tables, Trials trials, Closure closure,
                                      Kinetic kinetic, double e2, const Restart& restart,
                                      double tolerance) {
    // 1. g and S follow from u through the closure.
    TrialEquations equations(tables, trials, closure, strength_for(kinetic));
    equations.solve(restart, tolerance);
    Hnc& hnc = equations.hnc;

    // 2. The two parts of the energy follow from those.
    const EnergyParts energy{.kinetic = kinetic_energy(kinetic, equations, tolerance),
                             .potential = e2 * coulomb_energy(equations)};

    const Work work{hnc.mixer.iterations(), equations.transform.count(), hnc.mixer.residual()};
    return {{energy, std::move(hnc.g), std::move(hnc.S), work}, equations.restart()};
}

} // namespace jellium
