// How a run shares out the error that it is allowed, and the walks that follow from that. See "The
// time step" in docs/monte-carlo.md.
#pragma once

#include "monte_carlo/tuning.hpp"
#include "monte_carlo/walk.hpp"

namespace jellium {

inline constexpr double usual_rtol = 3e-3;
// A reported error has so many standard errors, and then an allowance for the biases.
inline constexpr double standard_errors = 3;
// The cost of an extrapolation to zero time step, over that of a run with the same standard error.
inline constexpr double extrapolation_work = 9;

struct RunRequest {
    double rtol;
    std::uint64_t seed = 0;
    size_t threads = 1;
    bool backflow = true;
    std::optional<Vector> twist = {}; // or the average over all
    // Whether to take the time step to zero. By default it is done wherever that is cheaper.
    std::optional<bool> extrapolate = {};
    std::optional<double> time_step = {}; // in 1/Ry
    std::optional<size_t> walkers = {};
    // Only the calling thread calls it, with the share of the work that is done.
    std::function<void(double)> progress = {};

    // For the checks that measure each bias by itself. The step is over the usual one.
    struct Overrides {
        Precision precision = Precision::single;
        std::optional<double> step = {}, projection_time = {}, measuring_time = {};
    } overrides = {};
};

// What is known before the guide is. Errors are shares of the correlation energy.
struct ErrorBudget {
    explicit ErrorBudget(const RunRequest& request);
    ErrorBudget(double rtol, bool extrapolates);

    // For a longest step and a population that are these multiples of the usual ones.
    double allowance(double step_ratio, double population_ratio) const;
    // The walks' evaluations, over those of a run at the usual rtol.
    double work() const;

    bool extrapolates;
    double step;      // the longest, over the usual one
    double tightness; // how many times less is left by the population and the projection time
    double deviation; // the standard error that is aimed at

  private:
    double of_step(double step_ratio) const;
};

// The walks of one run. When it extrapolates, one walk in three takes the long step.
class RunPlan {
  public:
    // `size` is the correlation energy of the whole cell, in its own units.
    RunPlan(const Tuned& tuned, const RunRequest& request, const Cell& cell, double size);

    WalkPlan operator[](size_t index) const;
    // The number of that walk's twist, in the sequence that fills the zone evenly.
    size_t twist_of(size_t index) const;
    double evaluations_per_walk() const;

    ErrorBudget budget;
    double allowance;
    size_t fewest_walks, batch; // the number of walks is always a multiple of the batch
    double expected_walks;

  private:
    WalkPlan longest_;
};

// Of a whole run, by a rough model that needs no guide.
double expected_evaluations(const Gas& gas, const Counts& counts, bool determinants,
                            const RunRequest& request);

} // namespace jellium
