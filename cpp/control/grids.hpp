// Which uniform grids the solvers pick.
#pragma once

#include "control/accuracy.hpp"
#include "gas/gas.hpp"
#include "numerics/grid.hpp"

namespace jellium {

inline constexpr size_t most_automatic_points = size_t{1} << 20;
// In 1/k_F. It just holds the correlation hole.
inline constexpr double shortest_range = 10;

// A grid is refined in its range, and then in its step.
using GridAxes = std::array<Axis, 2>;
// Doubling the range cuts the error by 16, and halving the step by 8 or more.
inline constexpr GridAxes smooth_axes{{{8}, {4}}};
// With two Fermi seas, no range is a whole number of periods of both tails of g.
inline constexpr GridAxes two_seas_axes{{{1.5, 2}, {4}}};
// For a user's function, which may have kinks or a slow tail.
inline constexpr GridAxes rough_axes{{{2, 2}, {1, 2}}};

// Whether the solvers on a uniform grid serve the gas.
inline bool has_uniform_grid(const Gas& gas) {
    return !gas.ideal.space.plane() && !gas.screening.form_factor;
}

// Whether there is room for the fewest grids that give an error.
bool can_refine(Shape first, const GridAxes& axes);

// The grids to refine from, for a given u and for the optimal one. Their error is about `rtol`. The
// laws behind them only save time, since the error is then measured.
Shape first_trial_grid(const Gas& gas, double rtol);
Shape first_optimal_grid(const Gas& gas, double rtol);

// The first grid of a convergence study: the papers', unless the gas needs a finer step.
Shape first_study_grid(const Gas& gas);

// A smaller grid whose solution is a start for a larger, and the accuracy that is worth its while.
struct Stage {
    Shape shape;
    double tolerance;
};

// Those that lead up to `shape`, coarsest first.
std::vector<Stage> stages_before(Shape shape);

} // namespace jellium
