#include "control/driver.hpp"

namespace jellium {

Driver::Driver(const Request& wanted, double rs)
    : request(wanted), warm(wanted.warm ? wanted.warm : std::make_shared<WarmStart>(false)),
      rs_(rs) {}

bool Driver::try_neighbours_grid(const OnGrid& estimate, const Goal& goal) {
    const auto known = warm->predict_grid(rs_);
    if (!known) return false;
    grid = known->shape;
    best = estimate(*grid);
    if (!(known->error_of(best) <= goal.allowed(best))) return false;
    error += known->error_of(best);
    return true;
}

void Driver::converge_grid(const OnGrid& estimate, Shape first, const GridAxes& axes,
                           const Goal& goal) {
    if (request.grid) {
        grid = request.grid;
        best = estimate(*grid);
        error = NAN;
        return;
    }
    if (try_neighbours_grid(estimate, goal)) return;

    const std::string limit = formatted("%zu points", most_automatic_points);
    if (!can_refine(first, axes))
        throw NotConverged(formatted("rtol = %g is out of reach with %s. Try a larger rtol, or fix "
                                     "points and dr",
                                     goal.rtol, limit.c_str()));
    const auto at_levels = [&](std::span<const int> levels) -> std::optional<Estimate> {
        grid = first.refined(levels[1], levels[0]);
        if (grid->points > most_automatic_points) return {};
        return estimate(*grid);
    };
    const Refined refined = refine(at_levels, axes, goal, limit);
    warm->record_grid(rs_, *grid, refined, goal);
    best = refined.estimate;
    error += refined.error;
}

void Driver::converge_order(const AtOrder& estimate, std::span<const size_t> orders, double rtol,
                            double atol) {
    constexpr size_t lowest = 3;
    if (request.order) {
        if (!(*request.order >= lowest && *request.order <= double(orders.back())))
            refuse("order must be from %zu to %zu, not %.15g", lowest, orders.back(),
                   *request.order);
        order = size_t(*request.order);
        best = estimate(*order);
        error = NAN;
        return;
    }
    const auto at_level = [&](std::span<const int> levels) -> std::optional<Estimate> {
        if (size_t(levels[0]) == orders.size()) return {};
        order = orders[size_t(levels[0])];
        return estimate(*order);
    };
    const Goal goal{std::max(rtol, tightest_rtol), change_of_terms, atol};
    const Refined refined = refine(at_level, std::array{Axis{2}}, goal,
                                   formatted("quadrature order %zu", orders.back()));
    best = refined.estimate;
    error += refined.error;
}

Report Driver::report(Curves curves) const {
    Report report{best, error, {}, std::move(curves), {}};
    if (grid) {
        report.note("points", grid->points);
        report.note("dr", grid->dr);
        report.note("iterations", work_.iterations);
        report.note("transforms", work_.transforms);
        report.note("residual", work_.residual);
    }
    if (order) report.note("order", *order);
    return report;
}

std::string noise_warning(const char* quantity, const std::string& effect, const char* advice) {
    return formatted("the noise in the table of %s, not rtol, limits the result: %s. %s", quantity,
                     effect.c_str(), advice);
}

} // namespace jellium
