#include "control/request.hpp"

#include <bit>

#include "control/grids.hpp"

namespace jellium {
namespace {

// In mean spacings: a longer step does not resolve the correlation hole.
constexpr double longest_step = 0.5;
// No study asks for more than this, and the ladders stop well short of it.
constexpr MeshShape finest_mesh{.degree = 20, .range = 5000, .splits = 20, .inner = 30};

// For a hint. More points go in equal measure to a finer step and to a longer range.
double balanced_step(size_t points, const Gas* gas) {
    const double step = std::ldexp(pi, -(int(std::bit_width(points)) + 1) / 2);
    if (!gas) return step;
    const double finest =
        std::min(step / std::max(gas->ideal.scale, 1.0), screened_step / gas->v.mu);
    constexpr double room_for_rounding = 1.001;
    return std::max(finest, room_for_rounding * shortest_range / double(points));
}

} // namespace

double checked_rtol(double rtol) {
    if (!(rtol >= tightest_rtol && rtol <= loosest_rtol))
        refuse("rtol must be from %g to %g, not %g", tightest_rtol, loosest_rtol, rtol);
    return rtol;
}

size_t checked_points(const char* name, double points, size_t fewest) {
    if (!(points >= double(fewest) && points <= double(Grid::most_points)))
        refuse("%s must be from %zu to %zu, not %.15g", name, fewest, Grid::most_points, points);
    const auto count = size_t(points), below = std::bit_floor(count);
    if (count != below)
        refuse("%s must be a power of two, such as %zu or %zu, not %zu", name, below, 2 * below,
               count);
    return count;
}

MeshShape checked_mesh(MeshShape mesh) {
    const auto [degree, range, splits, inner] = finest_mesh;
    if (!(mesh.degree >= 2 && mesh.degree <= degree && mesh.range > 0 && mesh.range < range &&
          mesh.splits >= 1 && mesh.splits <= splits && mesh.inner >= 0 && mesh.inner <= inner))
        throw std::invalid_argument("the mesh is out of range");
    return mesh;
}

std::optional<Shape> checked_grid(std::optional<double> points, std::optional<double> dr,
                                  const Gas* gas) {
    if (!points && !dr) return {};
    if (gas && !gas->has_uniform_grid())
        throw std::invalid_argument(
            "points and dr fix a uniform grid, which two dimensions and form factors do not have. "
            "Give rtol instead, or use converge");
    constexpr const char* together = "points and dr fix the grid together: give both or neither";
    if (!points) throw std::invalid_argument(together);
    const size_t count = checked_points("points", *points, Grid::fewest_points);
    if (!dr) {
        const double hint = balanced_step(count, gas);
        refuse("%s. With %zu points, try dr=%.4g (--dr %.4g)", together, count, hint, hint);
    }
    if (!(*dr > 0)) refuse("dr must be positive, not %g", *dr);
    if (gas && *dr > longest_step / gas->ideal.scale)
        refuse("dr must be at most %.3g (in 1/k_F), not %g", longest_step / gas->ideal.scale, *dr);
    if (gas && *points * *dr < shortest_range)
        refuse("the range points * dr must be at least %g/k_F, not %g", shortest_range,
               *points * *dr);
    return checked_shape({count, *dr});
}

} // namespace jellium
