#include "control/warm_start.hpp"

#include "support/points.hpp"

namespace jellium {
namespace {

// In ln rs: how far a solution is extrapolated, which affects only the speed, and how far a grid is
// trusted, which bears on the error.
constexpr double reach = 0.3, grid_reach = 0.4;
// A solution at this very density, on another grid, beats all but the closest neighbours.
constexpr double close_reach = reach / 3;

double size_of(const Estimate& estimate) {
    return std::max(estimate.magnitude(), estimate.largest_term());
}

} // namespace

void WarmStart::record(double rs, Resolution resolution, Restart restart) {
    if (batch_) histories_[resolution].record(std::log(rs), restart);
    last_ = std::move(restart);
    last_rs_ = rs;
}

Restart WarmStart::predict(double rs, Resolution resolution) const {
    const auto history = histories_.find(resolution);
    if (history == histories_.end()) return {};
    return history->second.predict(std::log(rs), last_.empty() ? reach : close_reach);
}

void WarmStart::record_parameters(double rs, In values) {
    parameters_.record(std::log(rs), {{{"parameters", 0, copied(values)}}});
}

Field WarmStart::predict_parameters(double rs) const {
    const Restart guess = parameters_.predict(std::log(rs), reach);
    return guess.empty() ? Field() : guess.row("parameters");
}

double WarmStart::Known::error_of(const Estimate& estimate) const {
    return relative_error * size_of(estimate);
}

void WarmStart::record_enough(double rs, Resolution resolution, const Refined& refined,
                              const Goal& goal) {
    const double size = size_of(refined.estimate);
    enough_[resolution.index()] = {
        {resolution, refined.error / size}, rs, goal.allowed(refined.estimate) / size};
}

std::optional<WarmStart::Known> WarmStart::trusted_at(double rs, double error_growth,
                                                      const std::optional<Record>& record) {
    if (!record) return {};
    const double distance = std::abs(std::log(rs / record->rs));
    const double error = record->known.relative_error * (1 + error_growth * distance);
    if (distance > grid_reach || error > record->allowance) return {};
    return Known{record->known.resolution, error};
}

} // namespace jellium
