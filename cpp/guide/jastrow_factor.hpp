// The factor exp(-(1/2) Sum_{i<j} u(r_ij)). `pairs` and `long_waves` evaluate it.
#pragma once

#include "curves/curve.hpp"
#include "guide/guide.hpp"

namespace jellium {

// In a fluid, the Gaussians must be able to undo what backflow does to a pair, so the variance
// falls only if both sets of shapes are rich. Three Gaussians and two shapes of eta leave nearly
// twice as much.
inline constexpr std::array fluid_widths{0.3, 0.5, 0.8, 1.2, 1.8, 2.8};

// The `optimum` has a u for all pairs, or one for each pair of spins. Without one, u starts as
// zero. The parameters are the sizes of Gaussians in u of those `widths`, and of a term in 1/k.
Factor jastrow_factor(const Cell& cell, const Curves& optimum, size_t threads = 1,
                      In widths = fluid_widths);

// The part in k of a guide's u.
Guide long_range_part(const Guide& guide);

} // namespace jellium
