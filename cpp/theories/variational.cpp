#include "theories/variational.hpp"

#include "curves/negative_pair.hpp"
#include "jastrow/trial_gradient.hpp"
#include "support/points.hpp"
#include "theories/optimal.hpp"

namespace jellium {
namespace {

Roughness roughness_of(const TrialFunctions& trials) {
    if (trials.size() == 1) return trials[0].roughness;
    const Roughness &like = trials[0].roughness, &unlike = trials[1].roughness;
    Field breaks = end_to_end({like.breaks, unlike.breaks});
    std::ranges::sort(breaks);
    const auto same = [](double first, double second) { return second - first < 1e-6 * second; };
    breaks.erase(std::unique(breaks.begin(), breaks.end(), same), breaks.end());
    return {breaks, Field(breaks.size(), 0.0), std::min(like.step, unlike.step)};
}

// A grid that sees every feature of the trial function. With a kink, the step's error is of lower
// order.
Shape first_grid(const Gas& gas, const Roughness& roughness, double rtol) {
    const Shape smooth = first_trial_grid(gas, rtol);
    if (roughness.breaks.empty()) return smooth.covering(roughness.step, 0);
    return smooth.covering(std::min(roughness.step, pi / 64), roughness.extent(1));
}

} // namespace

Variational::Variational(const Gas& gas, Closure closure, Kinetic kinetic, bool minimising,
                         const Request& request)
    : gas_(gas), closure_(closure), kinetic_(kinetic),
      tolerance_(std::clamp(request.rtol / 1000, 1e-13, minimising ? 1e-11 : 1e-9)),
      driver_(request, gas) {}

void Variational::start_from(const Variational& other) {
    driver_.warm->start_from(gas_.rs, other.driver_.warm->last_solution());
    has_start_ = true;
}

Estimate Variational::evaluate(const TrialFunctions& trials, Shape shape, double tolerance) {
    const bool same_grid =
        last_ && Shape{last_->tables->grid.points, last_->tables->grid.dr} == shape;
    const auto tables = same_grid ? last_->tables : shared_tables(shape, gas_.ideal);
    // Both functions of a pair are integrated with one rule, which must know the kinks of either.
    const Roughness roughness = roughness_of(trials);
    std::vector<Trial> sampled;
    for (const TrialFunction& trial : trials) sampled.push_back(trial.on(*tables, roughness));
    JastrowSolution solution = driver_.solve_on(shape, [&](const Restart& start) {
        return solve_jastrow(*tables, sampled, closure_, kinetic_, gas_.v.e2, start, tolerance);
    });
    trials_ = trials;
    sampled_ = std::move(sampled);
    last_ =
        std::make_shared<const TrialState>(TrialState{gas_, closure_, tables, std::move(solution)});

    Estimate estimate = correlation_energy(gas_, last_->solution.energy);
    if (kinetic_ == Kinetic::db) // it has no kinetic part
        estimate.terms = {{"potential_correlation", estimate.term("potential_correlation")}};
    return estimate;
}

double Variational::energy(const TrialFunctions& trials) {
    if (!driver_.grid) driver_.grid = first_grid(gas_, roughness_of(trials), default_rtol);
    driver_.best = evaluate(trials, *driver_.grid, tolerance_);
    return driver_.best.energy;
}

void Variational::converge(const TrialFunctions& trials) {
    const Request& request = driver_.request;
    const TrialFunction& trial = trials[0];
    if (has_converged_) driver_.forget_grid(); // which was chosen for another u
    has_converged_ = true;
    if (request.grid && !has_start_ && !driver_.warm->has_solved_on(*request.grid))
        for (const Stage& stage : stages_before(*request.grid))
            evaluate(trials, stage.shape, stage.tolerance);
    driver_.converge_grid([&](Shape shape) { return evaluate(trials, shape, tolerance_); },
                          first_grid(gas_, roughness_of(trials), request.rtol),
                          trial.from_user || trials.back().from_user ? rough_axes : smooth_axes,
                          {request.rtol, change_of_energy(), trial.noise});
}

const TrialState& Variational::last() const {
    if (!last_) throw std::invalid_argument("there is no result before an evaluation");
    return *last_;
}

Field Variational::gradient() const {
    Field gradient = jastrow_gradient(*last().tables, sampled_, closure_, kinetic_, gas_.v.e2,
                                      driver_.warm->last_solution(), tolerance_);
    for (double& value : gradient) value *= gas_.rydbergs();
    return gradient;
}

Report Variational::report(bool with_curves) const {
    const TrialState& state = last();
    Report report = driver_.report(with_curves ? trial_curves(state, trials_) : Curves());
    if (closure_ != Closure::hnc)
        report.warn("negative_pair",
                    negative_pair_warning(
                        state.tables->grid.r, state.solution.g,
                        formatted("the %s closure", closure_names[size_t(closure_)]).c_str()));

    // The cost of the noise is only a rough estimate, so the error takes twice that.
    const double noise = std::max(trials_.front().noise, trials_.back().noise);
    report.error += 2 * noise;
    if (2 * noise > driver_.request.rtol * std::abs(report.estimate.energy)) {
        const std::string effect =
            formatted("its scatter raises the energy by roughly %.0e Ry", noise);
        report.warn("noisy_table", noise_warning("u", effect, "Give more digits, or smooth it"));
    }
    return report;
}

} // namespace jellium
