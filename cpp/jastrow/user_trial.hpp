// A user's u(r): its checks, its tail and its noise. One that has no energy is refused, with the
// cause. See "Between and beyond the points" in docs/files.md.
#pragma once

#include "jastrow/trial_function.hpp"

namespace jellium {

TrialFunction trial_from_function(const Function& u);

// `spline` joins the rows.
TrialFunction trial_from_table(const Gas& gas, In r, In u, const Function& spline);

// `u` is at the grid's r, and serves only that grid and shorter ones.
TrialFunction trial_from_samples(const Grid& grid, In u);

} // namespace jellium
