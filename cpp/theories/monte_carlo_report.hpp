// What every Monte Carlo run reports, whatever its phase.
#pragma once

#include "control/driver.hpp"
#include "monte_carlo/run.hpp"

namespace jellium {

// What the infinite gas has more than the cell, per particle and in Ry.
struct Corrections {
    double total = 0, potential = 0;
};

// The `terms` add up to the correlation energy.
Report report_of(const RunResult& run, const Cell& cell, const RunRequest& request, Estimate terms,
                 Corrections corrections);

// For a result that is corrected to the infinite gas.
void warn_of_small_cell(Report& report, size_t particles, size_t usual);

} // namespace jellium
