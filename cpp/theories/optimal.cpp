#include "theories/optimal.hpp"

#include "jastrow/optimal_curves.hpp"

namespace jellium {

Estimate correlation_energy(const Gas& gas, EnergyParts parts) {
    return Estimate::sum_of({{"kinetic_correlation", parts.kinetic * gas.rydbergs()},
                             {"potential_correlation", parts.potential * gas.rydbergs()}});
}

std::shared_ptr<const Optimum> converge_optimum(Driver& driver, const Gas& gas,
                                                const OptimumSearch& search) {
    if (!gas.has_uniform_grid()) throw std::invalid_argument("this gas has no uniform grid");
    const double tolerance = descent_tolerance(search.purpose, driver.request.rtol, gas.rs);
    std::shared_ptr<const Optimum> last;
    const auto optimise_on = [&](Shape shape) {
        last.reset();
        last = std::make_shared<const Optimum>(driver.solve_on(shape, [&](const Restart& start) {
            return optimise(gas, shape, search.kind, search.shift, start, tolerance);
        }));
        return last.get();
    };

    // The optimum's energy is stationary, so its parts have much larger errors than it has.
    const Goal goal{search.share * driver.request.rtol, change_of_energy(1.0 / 16, tolerance / 4)};
    const GridAxes& axes = gas.ideal.seas.size() > 1 ? two_seas_axes : smooth_axes;

    if (const auto fixed = driver.request.grid) {
        const Shape coarse = first_optimal_grid(gas, default_rtol).refined(1, 0);
        if (4 * coarse.points <= fixed->points && !driver.warm->has_solved_on(*fixed))
            optimise_on(coarse);
    } else if (!can_refine(first_optimal_grid(gas, loosest_rtol), axes)) {
        refuse(
            "mu * rs = %g is too large: no grid of up to %zu points resolves 1/mu. At such a mu, "
            "erf is all but the Coulomb interaction, and erfc and yukawa leave the gas all but "
            "ideal",
            gas.v.mu * gas.kf * gas.rs, most_automatic_points);
    }
    driver.converge_grid([&](Shape shape) { return search.estimate(*optimise_on(shape)); },
                         first_optimal_grid(gas, goal.rtol), axes, goal);
    return last;
}

Report solve_optimal(const Gas& gas, FunctionalKind kind, Shift shift, const Request& request) {
    const auto energy = [&](const Optimum& optimum) {
        Estimate estimate = correlation_energy(gas, optimum.energy);
        if (shift != Shift::none)
            estimate.terms.push_back({"sc_shift", optimum.sc_shift * gas.rydbergs()});
        return estimate;
    };
    Driver driver(request, gas);
    const auto optimum =
        converge_optimum(driver, gas, {.kind = kind, .shift = shift, .estimate = energy});
    return driver.report(optimal_curves(*optimum));
}

} // namespace jellium
