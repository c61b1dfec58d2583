#include "theories/kallio_piilo.hpp"

#include "elements/curves.hpp"
#include "theories/optimal.hpp"

namespace jellium {
namespace {

Report on_uniform_grid(const Gas& gas, const Request& request) {
    return solve_optimal(gas, FunctionalKind::jackson_feenberg, Shift::none, request);
}

// The energy is stationary, so its two parts have much larger errors than it has, and count for
// little.
Report on_elements(const Gas& gas, const Request& request,
                   MeshLadder (*ladder)(const Gas&, double) = optimum_ladder) {
    Driver driver(request, gas);
    const auto energy = [&](const ElementOptimum& optimum) {
        return correlation_energy(gas, optimum.energy);
    };
    const Goal goal{driver.request.rtol, change_of_energy(1.0 / 50)};
    const auto optimum = converge_elements(driver, gas, goal, ladder(gas, goal.rtol), energy);
    return driver.report(element_curves(optimum, Lazy<ElementOptimum>([=] { return *optimum; })));
}

} // namespace

std::shared_ptr<const ElementOptimum>
converge_elements(Driver& driver, const Gas& gas, const Goal& goal, const MeshLadder& ladder,
                  const std::function<Estimate(const ElementOptimum&)>& estimate) {
    // The correction for the range is of first order in the residual, with a factor of up to 50.
    // Rounding limits Newton's method, but its last steps cost little.
    const double tolerance = std::clamp(goal.rtol / 100, 1e-10, 1e-7);
    std::shared_ptr<const ElementOptimum> last;
    const auto on_mesh = [&](MeshShape shape) {
        last = std::make_shared<const ElementOptimum>(
            driver.solve_on(shape, [&](const Restart& start) {
                return optimise_elements(gas, ladder.by_spin, shape, start, tolerance);
            }));
        return estimate(*last);
    };
    driver.converge_mesh(on_mesh, ladder, goal);
    return last;
}

Report solve_kallio_piilo(const Gas& gas, const Request& request) {
    if (request.grid) return on_uniform_grid(gas, request);
    try {
        return on_elements(gas, request);
    } catch (const NotConverged&) {
        if (!gas.has_uniform_grid() || request.mesh) throw;
    }
    Request alone = request; // the batch's warm start holds elements
    alone.warm = nullptr;
    return on_uniform_grid(gas, alone);
}

Report solve_kallio_piilo_spin(const Gas& gas, const Request& request) {
    if (gas.ideal.contact > 0) return on_elements(gas, request, spin_ladder);
    Report report = solve_kallio_piilo(gas, request);
    for (const Curve& curve : Curves(report.curves))
        report.curves.push_back({curve.quantity, curve.table, "up-up"});
    return report;
}

Report solve_boson(const Gas& gas, const Request& request) {
    return gas.has_uniform_grid() ? on_uniform_grid(gas, request) : on_elements(gas, request);
}

} // namespace jellium
