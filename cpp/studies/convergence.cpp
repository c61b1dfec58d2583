#include "studies/convergence.hpp"

#include "control/grids.hpp"

namespace jellium {
namespace {

constexpr size_t least_most_points = 2048, default_most_points = 65536, fewest_grids = 3;
// Relative differences below this are the iterations' noise, and show no order.
constexpr double iteration_noise = 2e-11;
// A lower order than this is no convergence to extrapolate.
constexpr double least_order = 0.5;

// The papers' grid, unless the gas needs a finer step.
Shape first_study_grid(const Gas& gas) {
    constexpr Shape papers{512, pi / 64};
    const Shape finer = papers.refined(gas.ideal.extra_halvings(), 0);
    const double step = gas.v.mu > 0 ? finer.covering(screened_step / gas.v.mu, 0).dr : finer.dr;
    return Shape{papers.points, step}.covering(step, shortest_range);
}

} // namespace

StudyGrids::StudyGrids(const Gas& gas, std::optional<double> given) {
    const size_t most =
        given ? checked_points("max_points", *given, least_most_points) : default_most_points;
    if (!gas.has_uniform_grid()) return;
    const Shape first = first_study_grid(gas), shared = first.refined(0, fewest_grids - 1);
    if (given && shared.points > most)
        refuse("max_points must be at least %zu to resolve this gas, not %zu", shared.points, most);
    for (size_t points = first.points; points <= std::max(most, shared.points); points *= 2) {
        step.push_back({points, shared.range() / double(points)});
        range.push_back({points, first.dr});
    }
}

Extrapolation::Extrapolation(In energies, bool follows_a_power)
    : changes(energies.size()), orders(energies.size()) {
    const size_t last = energies.size() - 1;
    const double noise = iteration_noise * std::abs(energies[last]);
    for (size_t i = 1; i <= last; ++i) {
        changes[i] = energies[i] - energies[i - 1];
        if (i > 1 && std::min(std::abs(*changes[i - 1]), std::abs(*changes[i])) > noise)
            orders[i] = std::log2(std::abs(*changes[i - 1] / *changes[i]));
    }
    const bool steady =
        follows_a_power && orders[last] > least_order && *changes[last] * *changes[last - 1] > 0;
    const double correction = steady ? *changes[last] / (std::exp2(*orders[last]) - 1) : 0;
    limit = energies[last] + correction;
    uncertainty = std::max(std::abs(steady ? correction : *changes[last]), noise);
}

} // namespace jellium
