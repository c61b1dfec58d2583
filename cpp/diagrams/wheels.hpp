// The elementary diagrams in which a hub is joined by h to each point of a ring of h bonds.
// See "The equations" in docs/beyond-jastrow.md.
#pragma once

#include "diagrams/correlations.hpp"
#include "numerics/quadrature.hpp"

namespace jellium {

struct Wheels {
    double four_point; // the ring of three, Tr M^2 M' / 8
    double larger;     // the rest, Tr M^3 (1 - M)^-1 M' / 2
};

// E_e = (1/4) Sum_l (2l + 1) Tr [M^2/8 + M^3 (1 - M)^-1 / 2] M', where
// M_l(r, r') = 4 pi rho r^2 dr h(r) h_l(r, r') and M' is its change when h changes by 2
// Laplacian(h).
//
// This is its value at h = h_I + t (h - h_I) and t = 1, less its Taylor series up to t^2.
double wheel_energy(const Correlations& correlations, size_t order);

// The quadrature of that sum.
struct WheelGrid {
    // For a hole whose samples end at `extent`, and a gas of this `scale`.
    WheelGrid(size_t order, double scale, double extent);

    double reach;   // of the spokes and the bonds
    Rule radial;    // on [0, reach]. It is exact for r
    Rule distances; // on [0, 1]
    size_t terms;   // of the sum over l
};

Wheels wheel_sums(const HoleSamples& hole, double density, const WheelGrid& grid);

} // namespace jellium
