// The determinants of plane waves, with backflow and the three-body term that comes with it:
//
//     Prod_species det[exp(i k_m . x_j)] exp(-lambda Sum_i |x_i - r_i|^2),
//     x_i = r_i + Sum_j eta(r_ij) (r_i - r_j).
//
// Bosons have only the three-body term. `slater_kernel` evaluates the factor.
#pragma once

#include "guide/guide.hpp"

namespace jellium {

// The array that holds lambda. A guide has backflow if it has this.
inline constexpr const char* three_body_array = "three_body";

// With `backflow`, the parameters are the sizes of a few shapes in eta, and lambda.
Factor slater_factor(const Cell& cell, bool backflow);

} // namespace jellium
