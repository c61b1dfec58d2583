#include "monte_carlo/plan.hpp"

namespace jellium {
namespace {

// ---- These set the reported error. `python bench/monte_carlo.py biases` measures them.

// Of the correlation energy, in a run at the usual rtol: the most that is left by the time step, by
// the fixed population and by the projection time.
constexpr double step_bias = 3e-4, population_bias = 3e-4, projection_bias = 4e-4;
// What a straight line through the two steps of an extrapolation leaves of the step's bias.
constexpr double curvature_bias = step_bias / 10;
// Of rtol: the most that the allowance may be, and the most that the step may have of that.
constexpr double allowance_share = 1.0 / 3, step_share = 1.0 / 6, curvature_share = 1.0 / 12;
// A guide without backflow has more variance, so it needs a shorter step for the same bias.
constexpr double step_without_backflow = 0.5;
// What is left of the start falls exponentially with the projection time.
constexpr double usual_projection_time = 0.75, projection_per_e_fold = 0.25;
// A fixed population raises the energy by its variance, times its correlation time, over the
// walkers. A short walk undoes only a part of that, and leaves this share.
constexpr double population_left = 0.6;
// The tuning's chains are too short to see the slowest fluctuations, which lengthen the correlation
// time by about this factor.
constexpr double for_slow_modes = 1.4;
constexpr size_t fewest_walkers = 10, most_walkers = 4096, fewest_twists = 16;

// ---- These affect only the speed.

// The short step of an extrapolation, over the long one. With two short walks to each long one, a
// given standard error then takes 3 times the walks and 9 times the work, which is the least.
constexpr double short_step = 0.25;
constexpr size_t walks_per_long_one = 3;
constexpr double extrapolation_walks = 3;
// In projection times. A shorter walk would be mostly start, and a longer one samples too few
// twists.
constexpr Range measuring_times{1.5, 16};
// The walks aim at this share of the allowed variance, so that one round usually suffices.
constexpr double variance_aim = 0.9;
// Walks are added in such multiples, which share out evenly between threads.
constexpr size_t walk_batch = 2;
// Of a default run at that rs.
constexpr double usual_rs = 5, usual_time_step = 0.012, usual_evaluations = 6e4;

bool should_extrapolate(const RunRequest& request) {
    if (request.extrapolate) return *request.extrapolate;
    return !request.time_step && !request.overrides.step &&
           ErrorBudget(request.rtol, true).work() < ErrorBudget(request.rtol, false).work();
}

} // namespace

ErrorBudget::ErrorBudget(const RunRequest& request)
    : ErrorBudget(request.rtol, should_extrapolate(request)) {}

ErrorBudget::ErrorBudget(double rtol, bool extrapolating)
    : extrapolates(extrapolating),
      step(std::min(extrapolates ? std::sqrt(curvature_share * rtol / curvature_bias)
                                 : step_share * rtol / step_bias,
                    1.0)) {
    const double left = allowance_share * rtol - of_step(step);
    tightness = std::max((population_bias + projection_bias) / left, 1.0);
    deviation = (rtol - allowance(step, tightness)) / standard_errors;
}

// Past the usual step, the bias may grow as its square.
double ErrorBudget::of_step(double step_ratio) const {
    return extrapolates ? curvature_bias * square(step_ratio)
                        : step_bias * step_ratio * std::max(step_ratio, 1.0);
}

double ErrorBudget::allowance(double step_ratio, double population_ratio) const {
    return of_step(step_ratio) + population_bias / population_ratio + projection_bias / tightness;
}

double ErrorBudget::work() const {
    const double usual_deviation = ErrorBudget(usual_rtol, false).deviation;
    return (extrapolates ? extrapolation_work : 1) * square(usual_deviation / deviation) / step;
}

RunPlan::RunPlan(const Tuned& tuned, const RunRequest& request, const Cell& cell, double size)
    : budget(request), batch(walk_batch * (budget.extrapolates ? walks_per_long_one : 1)) {
    const RunRequest::Overrides& overrides = request.overrides;
    const double correlation_time = for_slow_modes * tuned.correlation_time;
    fewest_walks = round_up(fewest_twists, batch);

    // 1. The step, the population and the projection time keep the biases within the budget, unless
    // the user has chosen otherwise.
    const double usual_step = tuned.time_step * (request.backflow ? 1 : step_without_backflow);
    const double usual_walkers =
        population_left * tuned.variance * correlation_time / (population_bias * size);
    const double walkers = std::ceil(usual_walkers * budget.tightness);
    longest_ = {.time_step = request.time_step ? *request.time_step * cell.rydbergs()
                                               : overrides.step.value_or(budget.step) * usual_step,
                .walkers = request.walkers.value_or(
                    size_t(std::clamp<double>(walkers, fewest_walkers, most_walkers))),
                .projection_time = overrides.projection_time.value_or(
                    usual_projection_time + projection_per_e_fold * std::log(budget.tightness)),
                .measuring_time = 0,
                .spread = std::sqrt(tuned.variance)};
    allowance = budget.allowance(
        request.time_step || overrides.step ? longest_.time_step / usual_step : budget.step,
        std::min(double(longest_.walkers) / usual_walkers, budget.tightness));

    // 2. Each walker gives an independent sample in twice the correlation time.
    const double samples = tuned.variance / (variance_aim * square(budget.deviation * size)) *
                           (budget.extrapolates ? extrapolation_walks : 1);
    const double time = 2 * correlation_time * samples / double(longest_.walkers);
    longest_.measuring_time = overrides.measuring_time.value_or(
        std::clamp(time / double(fewest_walks), measuring_times.lowest * longest_.projection_time,
                   measuring_times.highest * longest_.projection_time));
    expected_walks = std::max(time / longest_.measuring_time, double(fewest_walks));
}

WalkPlan RunPlan::operator[](size_t index) const {
    WalkPlan plan = longest_;
    if (budget.extrapolates && index % walks_per_long_one != 0) plan.time_step *= short_step;
    return plan;
}

// Every third twist of the sequence would not fill the zone, so each step has a stretch of its own.
size_t RunPlan::twist_of(size_t index) const {
    constexpr size_t far_along = 1'000'000;
    if (!budget.extrapolates) return index;
    const size_t long_walks = index / walks_per_long_one;
    return index % walks_per_long_one == 0 ? far_along + long_walks : index - long_walks - 1;
}

double RunPlan::evaluations_per_walk() const {
    return sum(batch, [&](size_t index) { return (*this)[index].evaluations(); }) / double(batch);
}

double expected_evaluations(const Gas& gas, const Counts& counts, bool determinants,
                            const RunRequest& request) {
    // A dense gas has little correlation energy to measure the noise against, and one sea has less
    // than two. Bosons and crystals have no noise from a Fermi surface.
    const double seas = !determinants ? 0.5 : 2 * double(counts[0]) / double(total(counts));
    const double noise = square(seas) * usual_rs / gas.rs;
    // A larger cell takes shorter steps, but each of its samples says more.
    const double size = double(total(counts)) / double(usual_particles(gas.ideal.space));
    const WalkPlan least{.time_step = usual_time_step,
                         .walkers = request.walkers.value_or(fewest_walkers),
                         .projection_time = usual_projection_time,
                         .measuring_time = measuring_times.lowest * usual_projection_time,
                         .spread = 0};
    const double walking = std::max(fewest_twists * least.evaluations(),
                                    noise * usual_evaluations * ErrorBudget(request).work() / size);
    return double(TuningPlan().fewest_evaluations()) + std::cbrt(size) * walking;
}

} // namespace jellium
