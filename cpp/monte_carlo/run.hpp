// The energy of one cell to a given accuracy: tune, walk, and add twists until it is met.
#pragma once

#include "monte_carlo/average.hpp"
#include "monte_carlo/tuning.hpp"

namespace jellium {

struct RunRequest {
    double rtol;
    std::uint64_t seed = 0;
    size_t threads = 1;
    bool backflow = true;
    std::optional<Vector> twist = {}; // or the average over all
    // Only the calling thread calls it, with the share of the work that is done.
    std::function<void(double)> progress = {};
    // For the checks: the precision of the guide, and a factor on the time step.
    Precision precision = Precision::single;
    double time_step_factor = 1;
};

// Before any work is done, and by a rough model of the cost.
void refuse_if_too_long(const Lattice& lattice, const Counts& counts, bool determinants,
                        const RunRequest& request);

// Energies are per particle and in Ry.
struct RunResult {
    double error() const;

    double energy, variational_energy;
    double kinetic_energy; // the ideal gas's in this cell, over the same twists
    double standard_error, time_step_allowance;
    double variance, untuned_variance; // of the cell's local energy, over the number of particles
    double acceptance;
    double time_step; // in 1/Ry
    size_t twists, repeats, evaluations;
};

// `correlation_of` turns a result into the energy that rtol is relative to, and `expected` is about
// that size.
RunResult run_cell(const GuideFamily& family, const RunRequest& request, double expected,
                   const std::function<double(const RunResult&)>& correlation_of);

} // namespace jellium
