#include "control/grids.hpp"

namespace jellium {
namespace {

// Its range is a multiple of pi. That puts the kink of S at 2 k_F on the edge of a cell, and makes
// the error a clean fourth power of the range.
constexpr Shape coarsest{Grid::fewest_points, pi / 16};
// The relative error that is due to its step, which goes as the sixth power.
constexpr double step_error = 5e-7;
// A step of this many 1/mu resolves a screened interaction.
constexpr double screened_step = 0.2;

int doublings(double error, double wanted, double power) {
    return std::max(0, int(std::ceil(std::log2(error / wanted) / power)));
}

// `range_error` is the relative error that is due to the range of the coarsest grid.
Shape grid_for(const Gas& gas, double rtol, double range_error) {
    return coarsest.refined(doublings(step_error, rtol, 6) + gas.ideal.extra_halvings(),
                            doublings(range_error, 2 * rtol, 4));
}

int nearest_doublings(double ratio) { return int(std::max(0.0, std::nearbyint(std::log2(ratio)))); }

} // namespace

bool can_refine(Shape first, const GridAxes& axes) {
    return first.points << (axes[0].levels + axes[1].levels) <= most_automatic_points;
}

// At high density the range has to cover the screening length.
Shape first_trial_grid(const Gas& gas, double rtol) {
    return grid_for(gas, rtol, 1e-6 + 2e-5 * std::pow(gas.rs, -1.8));
}

// The energy is corrected for the range, so that can be much shorter.
Shape first_optimal_grid(const Gas& gas, double rtol) {
    const double screening = std::pow(gas.ideal.scale, 6) * gas.rs; // k_TF^2 / k_F^2, roughly
    const Shape shape =
        grid_for(gas, rtol, gas.fermions() ? 5e-7 + 1e-8 / square(screening) : 2e-7);
    const double mu = gas.v.mu;
    return mu > 0 ? shape.covering(screened_step / mu, std::min(3 * pi / mu, 3000.0)) : shape;
}

Shape first_study_grid(const Gas& gas) {
    constexpr Shape papers{512, pi / 64};
    const Shape finer = papers.refined(gas.ideal.extra_halvings(), 0);
    const double step = gas.v.mu > 0 ? finer.covering(screened_step / gas.v.mu, 0).dr : finer.dr;
    return Shape{papers.points, step}.covering(step, shortest_range);
}

// A stage has a step and a range no better than it needs, and at most a quarter of the next's
// points.
std::vector<Stage> stages_before(Shape shape) {
    struct Need {
        double dr, range, tolerance;
    };
    std::vector<Stage> stages;
    size_t next_points = shape.points;
    for (const Need need : {Need{0.05, 400, 1e-8}, Need{0.1, 50, 1e-6}}) {
        const Shape smaller = shape.refined(-nearest_doublings(need.dr / shape.dr),
                                            -nearest_doublings(shape.range() / need.range));
        if (smaller.points < Grid::fewest_points || 4 * smaller.points > next_points) continue;
        stages.insert(stages.begin(), {smaller, need.tolerance});
        next_points = smaller.points;
    }
    return stages;
}

} // namespace jellium
