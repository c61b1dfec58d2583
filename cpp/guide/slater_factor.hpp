// The determinants of plane waves, with backflow and the three-body term that comes with it:
//
//     Prod_species det[exp(i k_m . x_j)] exp(-lambda Sum_i |x_i - r_i|^2),
//     x_i = r_i + Sum_j eta(r_ij) r_ij + Sum_G c(G) G Sum_j sin(G . r_ij).
//
// eta ends at the cell's radius, and the first shells of G reach past it. Bosons have only the
// three-body term, and no waves in it. `slater_kernel` evaluates the factor.
#pragma once

#include "guide/guide.hpp"

namespace jellium {

// A guide has backflow if it has lambda. The array of c has a row for each kind of pair, over the
// first of the cell's waves.
struct BackflowArrays {
    static constexpr const char *lambda = "three_body", *waves = "backflow_waves";
};

// With `backflow`, each kind of pair has as parameters the sizes of Gaussians in eta, and of c on
// each shell. The last parameter is lambda.
Factor slater_factor(const Cell& cell, bool backflow);

} // namespace jellium
