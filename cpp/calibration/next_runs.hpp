// Where to run the Monte Carlo next. A run's effect on the errors hardly depends on what it will
// find, so many runs can be planned at once. No plan depends on the number of cores.
#pragma once

#include "calibration/phase_order.hpp"

namespace jellium {

struct PlannedRun {
    size_t phase;
    double rs, zeta;
    double error; // that it should reach, in Ry
};

// All the runs that should meet rtol. Only the `first_round` of them is worth making before the
// plan is made again. There are none once rtol is met.
struct Plan {
    std::vector<PlannedRun> runs;
    size_t first_round = 0;
};

// Until the error is below rtol times the scale, at every rs in the range and each of the `zetas`.
Plan plan_calibration(Correction correction, Range rs, In zetas, double rtol);

// Until any two phases that the errors cannot order are known to differ by less than rtol times the
// scale.
Plan plan_phases(const PhaseOrder& order, double rtol);

} // namespace jellium
