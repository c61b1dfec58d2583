// Tunes the guide, by Gauss and Newton's method on the variance of the local energy. See "The
// guide" in docs/monte-carlo-theory.md.
#pragma once

#include "monte_carlo/mover.hpp"

namespace jellium {

struct Tuned {
    Field parameters;
    std::vector<std::vector<Field>> chains; // of configurations that sample that guide
    double first_variance, variance;        // of the cell's local energy, before and after
    double time_step;                       // at which about `acceptance` of the moves succeed
    double correlation_time;                // the integral of the local energy's autocorrelation
};

// A few rough steps come near the least variance. The steps after them are averaged, which takes
// out their samples' noise. That noise moves the phase, and so the energy, in a way that the walks'
// own scatter cannot show.
struct TuningPlan {
    size_t chains = 16;
    size_t rough_samples = 6, averaged_samples = 16; // of each chain, for one step
    double acceptance = 0.85;
    double largest_growth = 2; // of the variance. Past it, the tuning has diverged.
    Precision precision = Precision::single;
    size_t threads = 1;
    // Given the result of the first averaged step, how many evaluations the averaging is worth.
    std::function<double(const Tuned&)> budget = [](const Tuned&) { return 0; };
    // It is told of the evaluations of each step.
    std::function<void(size_t)> advance = [](size_t) {};

    double evaluations_of_step(size_t samples_per_chain) const;
    double fewest_evaluations() const;
};

// If the variance grows, it starts again. If that keeps happening, it throws.
Tuned tune(const GuideFamily& family, Vector twist, const TuningPlan& plan, const Random& random);

} // namespace jellium
