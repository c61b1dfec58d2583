// The functional derivative of the energy by a given u(r). See "The gradient" in docs/kernels.md.
#pragma once

#include "jastrow/kinetic.hpp"

namespace jellium {

// A row G for each pair, such that dE = 4 pi dr Sum r^2 G du over the grid's points. G goes as 1/r
// at the origin, so its first values carry the grid's end weights, which keep that sum exact to
// high order. The arguments are those of solve_jastrow, with the `restart` of its solution.
Field jastrow_gradient(const GasTables& tables, Trials trials, Closure closure, Kinetic kinetic,
                       double e2, const Restart& restart, double tolerance);

} // namespace jellium
