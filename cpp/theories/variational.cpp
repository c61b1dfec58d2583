#include "theories/variational.hpp"

#include "curves/negative_pair.hpp"
#include "iteration/minimise.hpp"
#include "theories/optimal.hpp"

namespace jellium {
namespace {

// A grid that sees every feature of the trial function. With a kink, the step's error is of lower
// order.
Shape first_grid(const Gas& gas, const Roughness& roughness, double rtol) {
    const Shape smooth = first_trial_grid(gas, rtol);
    if (roughness.breaks.empty()) return smooth.covering(roughness.step, 0);
    return smooth.covering(std::min(roughness.step, pi / 64), roughness.extent(1));
}

// From the neighbours in a batch, if they suggest any moves and those lead to a minimum.
Minimum predicted_minimum(const Variational& solver, const EnergyOfParameters& energy) {
    const Minimum guess{solver.predict_parameters(), false};
    try {
        return guess.parameters.empty() ? guess : polish_minimum(energy, guess, default_rtol);
    } catch (const NotConverged&) {
        return guess;
    }
}

// Finds it on a coarse grid, chooses the grid there, and follows the minimum to that grid.
Minimum minimum_of(Variational& solver, const TrialFamily& family, double rtol) {
    const auto trials = [&](In moves) { return family.make(family.values_after(moves)); };
    const EnergyOfParameters energy = [&](In moves) { return solver.energy(trials(moves)); };
    Minimum coarse = predicted_minimum(solver, energy);
    if (!coarse.found) coarse = search_minimum(energy, family.farthest_moves());
    if (!coarse.found) return coarse;
    solver.record_parameters(coarse.parameters);

    solver.converge(trials(coarse.parameters));
    const Minimum fine = polish_minimum(energy, coarse, rtol);
    if (fine.found) energy(fine.parameters); // the solver reports its last evaluation
    return fine;
}

// As in "a = 2, b = 0.8".
std::string place_of(const TrialFamily& family, In values) {
    std::string text;
    for (size_t p = 0; p < values.size(); ++p)
        if (family.parameters[p].is_free)
            text += formatted("%s%s = %.3g", text.empty() ? "" : ", ",
                              family.parameters[p].name.c_str(), values[p]);
    return text;
}

} // namespace

Report solve_variational(const Gas& gas, const TrialFamily& family, Closure closure,
                         Kinetic kinetic, const Request& request) {
    const char* functional = kinetic_names[size_t(kinetic)];
    const std::string free = family.free_names();
    const bool minimising = !family.farthest_moves().empty();
    if (minimising && (kinetic == Kinetic::mrpa || kinetic == Kinetic::db))
        throw NoMinimum(formatted("the %s functional has no minimum: give a fixed %s", functional,
                                  free.c_str()));

    Variational solver(gas, closure, kinetic, minimising, request);
    const Minimum minimum =
        minimising ? minimum_of(solver, family, request.rtol) : Minimum{{}, true};
    const Field values = family.values_after(minimum.parameters);
    if (!minimum.found)
        throw NoMinimum(formatted("the %s energy with the %s closure has no minimum in %s at rs = "
                                  "%g: it is still falling at %s. Give a fixed %s",
                                  functional, closure_names[size_t(closure)], free.c_str(), gas.rs,
                                  place_of(family, values).c_str(), free.c_str()));
    if (!minimising) solver.converge(family.make(values));

    Report report = solver.report();
    for (size_t p = 0; p < values.size(); ++p)
        report.parameters.push_back({family.parameters[p].name, values[p]});
    return report;
}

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
        report.warn(negative_pair_warning(
            last_->tables->grid.r, last_->solution.g,
            formatted("the %s closure", closure_names[size_t(closure_)]).c_str()));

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
