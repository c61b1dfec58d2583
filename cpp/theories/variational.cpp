#include "theories/variational.hpp"

#include "curves/negative_pair.hpp"
#include "theories/optimal.hpp"

namespace jellium {
namespace {

constexpr std::array closure_names{"the hnc closure", "the py closure", "the perturbation closure"};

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

Estimate Variational::evaluate(const TrialFunctions& trials, Shape shape, double tolerance) {
    const bool same_grid =
        last_ && Shape{last_->tables->grid.points, last_->tables->grid.dr} == shape;
    const auto tables = same_grid ? last_->tables : shared_tables(shape, gas_.ideal);
    std::vector<Trial> sampled;
    for (const TrialFunction& trial : trials) sampled.push_back(trial.on(*tables));
    JastrowSolution solution = driver_.solve_on(shape, [&](const Restart& start) {
        return solve_jastrow(*tables, sampled, closure_, kinetic_, gas_.v.e2, start, tolerance);
    });
    trials_ = trials;
    last_ =
        std::make_shared<const TrialState>(TrialState{gas_, closure_, tables, std::move(solution)});

    Estimate estimate = correlation_energy(gas_, last_->solution.energy);
    if (kinetic_ == Kinetic::db) // it has no kinetic part
        estimate.terms = {{"potential_correlation", estimate.term("potential_correlation")}};
    return estimate;
}

double Variational::energy(const TrialFunctions& trials) {
    if (!driver_.grid) driver_.grid = first_grid(gas_, trials[0].roughness, default_rtol);
    driver_.best = evaluate(trials, *driver_.grid, tolerance_);
    return driver_.best.energy;
}

void Variational::converge(const TrialFunctions& trials) {
    const Request& request = driver_.request;
    const TrialFunction& trial = trials[0];
    if (request.grid && !driver_.warm->has_solved_on(*request.grid))
        for (const Stage& stage : stages_before(*request.grid))
            evaluate(trials, stage.shape, stage.tolerance);
    driver_.converge_grid([&](Shape shape) { return evaluate(trials, shape, tolerance_); },
                          first_grid(gas_, trial.roughness, request.rtol),
                          trial.from_user ? rough_axes : smooth_axes,
                          {request.rtol, change_of_energy(), trial.noise});
}

Report Variational::report() const {
    if (!last_) throw std::invalid_argument("there is nothing to report before an evaluation");
    Report report = driver_.report(trial_curves(*last_, trials_));
    if (closure_ != Closure::hnc)
        report.warn(negative_pair_warning(last_->tables->grid.r, last_->solution.g,
                                          closure_names[size_t(closure_)]));

    // The cost of the noise is only a rough estimate, so the error takes twice that.
    const double noise = trials_[0].noise;
    report.error += 2 * noise;
    if (2 * noise > driver_.request.rtol * std::abs(report.estimate.energy)) {
        const std::string effect =
            formatted("its scatter raises the energy by roughly %.0e Ry", noise);
        report.warn(noise_warning("u", effect, "Give more digits, or smooth it"));
    }
    return report;
}

} // namespace jellium
