// The factor exp(-(1/2) Sum_{i<j} u(r_ij)). `pairs` and `long_waves` evaluate it.
#pragma once

#include "curves/curve.hpp"
#include "guide/guide.hpp"

namespace jellium {

// The `optimum` has a u for all pairs, or one for each pair of spins. Without one, u starts as
// zero. The parameters are the sizes of Gaussians in u, and of a term in 1/k.
Factor jastrow_factor(const Cell& cell, const Curves& optimum);

} // namespace jellium
