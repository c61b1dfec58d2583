// The elementary diagrams in which a hub is joined by h to each point of a ring of h bonds.
// See "The equations" in docs/beyond-jastrow.md.
#pragma once

#include "diagrams/fluid_in_k.hpp"
#include "linear_algebra/matrix.hpp"

namespace jellium {

struct Wheels {
    double four_point; // the ring of three, Tr M^2 M' / 8
    double larger;     // the rest, Tr M^3 (1 - M)^-1 M' / 2
};

// E_e = (1/4) Sum_l m_l Tr [M^2/8 + M^3 (1 - M)^-1 / 2] M', where m_l counts the partial waves B_l,
// M_l(r, r') = rho shell(r) dr h(r) h_l(r, r'), and h_l = int_k h(k) B_l(kr) B_l(kr'). M' is the
// change of M when h changes by 2 Laplacian(h): its rate of change under diffusion.
//
// This is its value at h = h_I + t (h - h_I) and t = 1, less its Taylor series up to t^2.
double wheel_energy(const FluidInK& fluid, size_t order);

// M = D H: the diagonal D of the spokes and the symmetric H of the ring's bonds, with their rates.
struct Spokes {
    Field value, rate;
};
struct Bonds {
    Matrix value, rate;
};

// What one partial wave needs of the ideal gas, with R = (1 - M)^-1. The last two give the traces
// Tr (M X + X M) M' and Tr R X R M' as their overlaps with X.
struct IdealWave {
    Bonds bonds;
    Matrix M_squared, R, N_beside_M, N_within_R;
};

// The quadrature of that sum, and its partial waves. Immutable.
struct WheelGrid {
    WheelGrid(const IdealGas& gas, size_t order);

    Space space;
    double density;
    Rule k, r; // for int_k, and for rho int d^dr
    // For each l, a row of B_l(kr) sqrt(weight of r) for each k.
    std::vector<Matrix> waves;
    Spokes ideal_spokes;
    std::vector<IdealWave> ideal_waves;
};

// For S - S_I at the grid's k.
Wheels wheel_sums(const WheelGrid& grid, In delta_S);

} // namespace jellium
