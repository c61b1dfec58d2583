#include "control/convergence.hpp"

#include "control/grids.hpp"

namespace jellium {
namespace {

constexpr size_t default_least_points = 512, least_most_points = 2048, default_most_points = 65536,
                 fewest_grids = 3;
// Relative differences below this are the iterations' noise, and show no order.
constexpr double iteration_noise = 2e-11;
// A lower order than this is no convergence to extrapolate.
constexpr double least_order = 0.5;

// The papers' step, unless the gas needs a finer one, and at least so many points.
Shape first_study_grid(const Gas& gas, size_t points) {
    constexpr double papers_step = pi / 64;
    const Shape finer = Shape{points, papers_step}.refined(gas.ideal.extra_halvings(), 0);
    const double step = gas.v.mu > 0 ? finer.covering(screened_step / gas.v.mu, 0).dr : finer.dr;
    return Shape{points, step}.covering(step, shortest_range);
}

} // namespace

StudyGrids::StudyGrids(const Gas& gas, std::optional<double> min_points,
                       std::optional<double> max_points) {
    const size_t least = min_points ? checked_points("min_points", *min_points, Grid::fewest_points)
                                    : default_least_points;
    const size_t most = max_points ? checked_points("max_points", *max_points, least_most_points)
                                   : default_most_points;
    if (!gas.has_uniform_grid()) return;
    const Shape first = first_study_grid(gas, least), shared = first.refined(0, fewest_grids - 1);
    if (min_points && first.points > least)
        refuse("min_points must be at least %zu to resolve this gas, not %zu", first.points, least);
    if (const size_t limit = max_points ? most : Grid::most_points;
        min_points && shared.points > limit)
        refuse("a study needs three grids, so with up to %zu points, min_points must be at most "
               "%zu, not %zu",
               limit, limit >> (fewest_grids - 1), least);
    if (max_points && shared.points > most)
        refuse("max_points must be at least %zu to resolve this gas, not %zu", shared.points, most);
    for (size_t points = first.points; points <= std::max(most, shared.points); points *= 2) {
        step.push_back({points, shared.range() / double(points)});
        range.push_back({points, first.dr});
    }
}

StudyMeshes::StudyMeshes(MeshShape usual) {
    const auto with = [=](int more_degrees, int doublings) {
        MeshShape mesh = usual;
        mesh.degree += more_degrees, mesh.range = std::ldexp(mesh.range, doublings);
        return mesh;
    };
    for (int n = -1; n <= 3; ++n) degree.push_back(with(n, 1));
    for (int n = -1; n <= 2; ++n) range.push_back(with(1, n));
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
