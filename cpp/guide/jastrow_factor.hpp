// The factor exp(-(1/2) Sum_{i<j} u(r_ij)). `pairs` and `long_waves` evaluate it.
#pragma once

#include "curves/curve.hpp"
#include "guide/guide.hpp"

namespace jellium {

struct JastrowShapes {
    double narrowest;
    size_t gaussians;
};
// In a fluid, the Gaussians must be able to undo what backflow does to a pair.
inline constexpr JastrowShapes fluid_shapes{.narrowest = 0.4, .gaussians = 6};

// The `optimum` has a u for all pairs, or one for each pair of spins. Without one, u starts as
// zero. For each kind of pair, the parameters are the sizes of Gaussians in u, and the sizes a of
// the first shells of waves, in ln Psi -= (a / N) Sum_G Sum_{i<j} cos(G . r_ij).
Factor jastrow_factor(const Cell& cell, const Curves& optimum, size_t threads = 1,
                      JastrowShapes shapes = fluid_shapes);

} // namespace jellium
