#include "monte_carlo/run.hpp"

#include <atomic>
#include <thread>

#include "monte_carlo/twists.hpp"
#include "support/failure.hpp"

namespace jellium {
namespace {

// bench/monte_carlo.py measures what these numbers leave.

// ---- The walk. These set the reported error.

// At this rtol or above, the time step is the one that the acceptance sets, and its bias is below
// the allowance. For a smaller rtol, both shrink in proportion.
constexpr double usual_rtol = 3e-3, usual_allowance = 1e-3;
constexpr double standard_errors = 3;
// A guide without backflow has more variance, so it needs a shorter step for the same bias.
constexpr double step_without_backflow = 0.5;
// What is left of the start falls exponentially with the projection time, so a tighter run adds to
// that.
constexpr double usual_projection_time = 0.75, projection_per_e_fold = 0.25;
constexpr size_t fewest_walkers = 10, most_walkers = 4096, fewest_twists = 16;
// The tuning's chains are too short to see the slowest fluctuations, which lengthen the correlation
// time by about this factor.
constexpr double for_slow_modes = 1.4;
// A fixed population raises the energy by its variance, times its correlation time, over the
// walkers. A short walk undoes little of that, so there are enough walkers to keep it to this share
// of the allowance.
constexpr double population_share = 0.5;
// The guide's parameters are averaged for this share of the walks' work, so that their noise falls
// in step with the standard error.
constexpr double averaging_share = 0.25;

// ---- These affect only the speed.

// In projection times. A shorter walk would be mostly start, and a longer one samples too few
// twists.
constexpr Range measuring_times{1.5, 16};
// The walks aim at this share of the allowed variance, so that one round usually suffices.
constexpr double variance_aim = 0.9;
// Twists are added in such multiples, which share out evenly between threads.
constexpr size_t twist_batch = 2;

// ---- The model of the cost, for refusals.

// In seconds. The estimate is made again when the guide's variance is known, and after each round.
constexpr double longest_run = 3600, longest_once_tuned = 2 * longest_run,
                 longest_once_begun = 6 * longest_run;
constexpr double operations_per_second = 2.7e10, usual_time_step = 0.012, usual_evaluations = 6e4;

// How many times tighter than the usual run this one is.
double tightness(double rtol) { return std::max(usual_rtol / rtol, 1.0); }

double seconds_for(double evaluations, double operations, size_t threads) {
    return evaluations * operations / (operations_per_second * double(threads));
}

std::string duration(double seconds) {
    constexpr double hour = 3600, day = 24 * hour, year = 365 * day;
    if (seconds < 4 * day) return formatted("%.2g hours", seconds / hour);
    return seconds < 2 * year ? formatted("%.0f days", seconds / day)
                              : formatted("%.2g years", seconds / year);
}

void refuse_if_longer(double limit, double evaluations, double operations, const Counts& counts,
                      const RunRequest& request) {
    const size_t threads = std::min(request.threads, fewest_twists);
    if (const double seconds = seconds_for(evaluations, operations, threads); seconds > limit)
        refuse("dmc with rtol = %g and %zu electrons would take about %s on %zu thread%s. The time "
               "grows as 1/rtol^3 and as electrons^3, so ask for a larger rtol (the default is %g) "
               "or a smaller cell",
               request.rtol, total(counts), duration(seconds).c_str(), threads,
               threads > 1 ? "s" : "", usual_rtol);
}

// For the energy of the whole cell, in its own units.
struct Allowed {
    double deviation, bias;
};

// Summed over all walkers. Each gives an independent sample in twice the correlation time.
double needed_time(const Tuned& tuned, Allowed allowed) {
    const double samples = tuned.variance / (variance_aim * square(allowed.deviation));
    return 2 * for_slow_modes * tuned.correlation_time * samples;
}

WalkPlan plan_walks(const Tuned& tuned, const RunRequest& request, Allowed allowed) {
    const double tight = tightness(request.rtol);
    const double walkers = tuned.variance * for_slow_modes * tuned.correlation_time /
                           (population_share * allowed.bias);
    const double factor = request.time_step_factor * (request.backflow ? 1 : step_without_backflow);
    WalkPlan plan{.time_step = factor * tuned.time_step / tight,
                  .walkers = size_t(std::clamp<double>(walkers, fewest_walkers, most_walkers)),
                  .projection_time =
                      usual_projection_time + projection_per_e_fold * std::log(tight),
                  .measuring_time = 0,
                  .spread = std::sqrt(tuned.variance)};
    const double time = needed_time(tuned, allowed) / double(plan.walkers * fewest_twists);
    plan.measuring_time =
        plan.projection_time *
        std::clamp(time / plan.projection_time, measuring_times.lowest, measuring_times.highest);
    return plan;
}

double walking_evaluations(const Tuned& tuned, const RunRequest& request, Allowed allowed) {
    const WalkPlan plan = plan_walks(tuned, request, allowed);
    const double walks = needed_time(tuned, allowed) / (double(plan.walkers) * plan.measuring_time);
    return std::max(walks, double(fewest_twists)) * double(plan.evaluations());
}

// Counts evaluations on any thread, and reports on the one that made it.
class Progress {
  public:
    Progress(const RunRequest& request, size_t first_guess)
        : expected(first_guess), report_(request.progress) {}

    void advance(size_t evaluations) {
        const size_t now = done += evaluations;
        if (!report_ || std::this_thread::get_id() != owner_) return;
        shown_ = std::max(shown_, std::min(double(now) / double(expected), 1.0));
        report_(shown_);
    }

    std::atomic<size_t> done = 0;
    size_t expected;

  private:
    const std::function<void(double)>& report_;
    std::thread::id owner_ = std::this_thread::get_id();
    double shown_ = 0;
};

double expected_evaluations(Space space, const Counts& counts, double rtol) {
    // A larger cell takes shorter steps, but each of its samples says more.
    const double size = double(total(counts)) / double(usual_particles(space));
    const double tight = tightness(rtol), steps = std::cbrt(size) * tight;
    const WalkPlan least{.time_step = usual_time_step,
                         .walkers = fewest_walkers,
                         .projection_time = usual_projection_time,
                         .measuring_time = measuring_times.lowest * usual_projection_time,
                         .spread = 0};
    const double shortest = double(fewest_twists * least.evaluations());
    return double(TuningPlan().fewest_evaluations()) +
           steps * std::max(shortest, usual_evaluations * square(tight) / size);
}

} // namespace

double RunResult::error() const { return standard_errors * standard_error + time_step_allowance; }

void refuse_if_too_long(const Lattice& lattice, const Counts& counts, bool determinants,
                        const RunRequest& request) {
    refuse_if_longer(longest_run, expected_evaluations(lattice.space, counts, request.rtol),
                     operations_per_evaluation(lattice, counts, determinants), counts, request);
}

RunResult run_cell(const GuideFamily& family, const RunRequest& request, double expected,
                   const std::function<double(const RunResult&)>& correlation_of) {
    enum Stream { for_twists, for_tuning, for_walks };
    const Random random(request.seed);
    const Cell& cell = family.cell;
    const double operations =
        operations_per_evaluation(cell.lattice, cell.counts, family.needs_orbitals);
    const double unit = cell.rydbergs(), allowance = usual_allowance / tightness(request.rtol);
    const double deviation_share = (request.rtol - allowance) / standard_errors;
    Progress progress(request,
                      size_t(expected_evaluations(cell.lattice.space, cell.counts, request.rtol)));

    // 1. The guide is tuned at one twist of no symmetry, unless only one is wanted.
    constexpr Vector plain_twist{0.3183, 0.1732, 0.0577};
    const Vector tuning_twist = request.twist.value_or(
        Vector{plain_twist[0], plain_twist[1], cell.dimension > 2 ? plain_twist[2] : 0});
    const double whole = double(cell.particles) * std::abs(expected) / unit;
    const Allowed allowed{.deviation = deviation_share * whole, .bias = allowance * whole};
    const auto budget = [&](const Tuned& so_far) {
        const double walking = walking_evaluations(so_far, request, allowed);
        refuse_if_longer(longest_once_tuned, walking, operations, cell.counts, request);
        progress.expected = progress.done + size_t((1 + averaging_share) * walking);
        return averaging_share * walking;
    };
    const TuningPlan tuning{.precision = request.precision,
                            .threads = request.threads,
                            .budget = budget,
                            .advance = [&](size_t evaluations) { progress.advance(evaluations); }};
    const Tuned tuned = tune(family, tuning_twist, tuning, random.branch(for_tuning));

    // 2. The guide's variance says how long the walks should be.
    const WalkPlan plan = plan_walks(tuned, request, allowed);
    const Twists twists(cell, family.needs_orbitals ? request.twist : Vector{},
                        random.branch(for_twists));
    const std::vector<Observable> observables = energy_observables(cell.particles);
    const auto walk_at = [&](size_t twist, size_t attempt) {
        const Guide guide = family.with(tuned.parameters, twists[twist]);
        const WalkResult found =
            walk(Mover(LocalEnergy::make(cell, guide, request.precision)), plan, observables,
                 tuned.configurations, random.branch(for_walks).branch(twist).branch(attempt));
        progress.advance(plan.evaluations());
        return found;
    };
    WalkAverage average(
        walk_at, [&](size_t twist) { return twists.offsets(twist); }, request.threads);

    // 3. Twists are added until the error is small enough.
    for (size_t count = fewest_twists;;) {
        progress.expected = progress.done + (count - average.size()) * plan.evaluations();
        average.extend(count);
        const Averaged energy = average.of("energy");
        RunResult result{.energy = unit * energy.mean[0],
                         .variational_energy = unit * average.of("variational_energy").mean[0],
                         .kinetic_energy = unit * twists.mean_kinetic_energy(),
                         .standard_error = unit * energy.standard_error[0],
                         .time_step_allowance = 0,
                         .variance = unit * unit * tuned.variance / double(cell.particles),
                         .untuned_variance =
                             unit * unit * tuned.first_variance / double(cell.particles),
                         .acceptance = average.acceptance(),
                         .time_step = plan.time_step / unit,
                         .twists = count,
                         .repeats = average.repeats(),
                         .evaluations = progress.done};
        // At one twist, the shells may all but cancel the correlation energy.
        const double size = std::max(std::abs(correlation_of(result)), std::abs(expected) / 2);
        result.time_step_allowance = allowance * size;
        const double shortfall = square(result.standard_error / (deviation_share * size));
        if (shortfall <= 1) return result;

        const double wanted = shortfall * double(count);
        const double seconds =
            seconds_for(wanted * double(plan.evaluations()), operations, request.threads);
        if (!(seconds < longest_once_begun))
            throw NotConverged(
                formatted(
                    "rtol = %g is out of reach: this gas would take about %s. Try a larger rtol",
                    request.rtol, duration(seconds).c_str()),
                standard_errors * result.standard_error / size);
        // That estimate is itself uncertain by half, so the next round goes only halfway to it.
        const double next = std::min((wanted + double(count)) / 2, 4 * double(count));
        count = round_up(size_t(std::ceil(next)), twist_batch);
    }
}

} // namespace jellium
