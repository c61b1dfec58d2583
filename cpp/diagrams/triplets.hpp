// The optimal three-body factor, in the convolution approximation. See "The equations" in
// docs/beyond-jastrow.md.
#pragma once

#include "diagrams/fluid_in_k.hpp"
#include "quadrature/quadrature.hpp"

namespace jellium {

// With k1 + k2 + k3 = 0 and Y = 1/S - 1,
//
//     E_3 = -(1/24 rho^2) int_k1 int_k2 S1 S2 S3 (Sum k1.k2 Y1 Y2)^2 / Sum k1^2 / S1.
//
// This is its value at S = S_I + t (S - S_I) and t = 1, less its Taylor series up to t^2.
double triplet_energy(const FluidInK& fluid, size_t order);

// What that integral takes: S_I and the change from it at k = i step, up to twice the last of the
// panels' `edges`, and the rule of a panel.
struct TripletGrid {
    TripletGrid(const FluidInK& fluid, size_t order);

    Field ideal, delta_S;
    double step;
    Field edges;
    Rule rule;
    Rule longest; // for the longest side, from the middle one at 0 to the sum of the others at 1
    Space space;
    double density;
};

double triplet_integral(const TripletGrid& grid);

} // namespace jellium
