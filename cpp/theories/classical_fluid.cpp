#include "theories/classical_fluid.hpp"

#include "hnc/classical.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// Of the HNC: on a grid whose result counts, and on one that only gives a start.
constexpr double tolerance = 1e-11, rough_tolerance = 1e-4;

Field jumps_of(const Roughness& roughness) {
    Field places;
    for (size_t i = 0; i < roughness.breaks.size(); ++i)
        if (roughness.jumps[i] > 0) places.push_back(roughness.breaks[i]);
    return places;
}

// With the first jump on the edge of a cell, its error falls evenly.
Shape first_grid(const PairPotential& potential) {
    const Roughness& rough = potential.roughness;
    const Field jumps = jumps_of(rough);
    const double edge = std::min(2 * potential.length, jumps.empty() ? INFINITY : jumps[0]);
    return Shape{512, edge / 32}.covering(
        std::min(rough.step, potential.length / 16),
        std::max(potential.extent, rough.extent(potential.length)));
}

std::optional<std::string> coarse_grid_warning(const Roughness& roughness, double dr) {
    double thinnest = INFINITY, previous = 0;
    for (const double place : jumps_of(roughness))
        thinnest = std::min(thinnest, place - std::exchange(previous, place));
    if (dr <= thinnest / 2) return {};
    return formatted("dr = %g is too coarse for jumps that lie %.2g apart", dr, thinnest);
}

// From the lower half of the samples, which the end of the grid leaves alone.
Curves curves_of(std::shared_ptr<const Grid> grid, std::shared_ptr<const ClassicalSolution> fluid,
                 const Field& breaks) {
    const auto table = [half = grid->points / 2](In x, In f, Field kinks) {
        return CurveTable::from_origin(x.first(half), f.first(half),
                                       {.tail = {{1.0}}, .breaks = std::move(kinks)});
    };
    return {{&quantities::g, LazyTable([=] { return table(grid->r, fluid->g, breaks); })},
            {&quantities::S, LazyTable([=] { return table(grid->k, fluid->S, {}); })}};
}

} // namespace

Report solve_classical_fluid(const Function& v, double density, const Request& request) {
    const PairPotential potential(v, density);
    Driver driver(request);
    std::shared_ptr<const Grid> grid;
    std::shared_ptr<const ClassicalSolution> fluid;
    const auto solve = [&](Shape shape, double accuracy) {
        grid = shared_grid(shape);
        const Field samples = v(grid->r);
        const double beyond = potential.beyond(v, *grid);
        fluid = std::make_shared<const ClassicalSolution>(
            driver.solve_on(shape, [&](const Restart& start) {
                return solve_classical(*grid, potential, samples, beyond, start, accuracy);
            }));
    };

    // A dilute fluid's terms are all of this order. Any one may be zero, so rtol is relative to the
    // sum of their sizes.
    const double unit = std::min(density * std::pow(potential.size, 3), 1.0);
    const auto estimate = [&](Shape shape) {
        solve(shape, tolerance);
        Estimate found{0,
                       {{"energy", fluid->energy / unit},
                        {"virial", fluid->virial / unit},
                        {"chemical", fluid->chemical / unit}}};
        for (const Term& term : found.terms) found.energy += std::abs(term.value);
        return found;
    };

    const Shape first = first_grid(potential);
    if (request.grid) {
        const Shape coarse = Shape{Grid::fewest_points, potential.length / 8}.covering(
            potential.roughness.step, potential.extent);
        try {
            if (4 * coarse.points <= request.grid->points) solve(coarse, rough_tolerance);
        } catch (const NotConverged&) { // the grid that was asked for may still succeed
        }
    } else if (first.points > most_automatic_points / 4) {
        throw NotConverged("the potential's scales span too much for one grid: fix points and dr");
    }
    driver.converge_grid(estimate, first, rough_axes, {request.rtol, change_of_terms});

    Report report = driver.report(curves_of(grid, fluid, potential.roughness.breaks));
    report.error *= unit;
    report.estimate.terms = {{"excess_energy", fluid->energy},
                             {"pressure", density * (1 + fluid->virial)},
                             {"chemical_potential", fluid->chemical}};
    report.diagnostics.clear();
    report.note("points", grid->points);
    report.note("dr", grid->dr);
    report.note("iterations", fluid->work.iterations); // on that grid
    if (request.grid)
        report.warn("coarse_grid", coarse_grid_warning(potential.roughness, grid->dr));
    return report;
}

} // namespace jellium
