// What every solve on one grid shares: the ideal gas, and the functions that carry long ranges.
#pragma once

#include "gas/gas.hpp"
#include "transforms/grid.hpp"

namespace jellium {

// An interaction over e^2 on a grid, by Ewald's split: near(r) plus a smooth part far(k).
// Each ends at the point where it has become negligible.
struct Potential {
    Field near_part, far_part;
};

// Immutable, so that threads may share it.
struct GasTables {
    GasTables(size_t points, double dr, const IdealGas& ideal);

    Potential split(const Interaction& v) const;
    // V_c / e^2 = (1/2) int_k v (S - S_I), with the quadrature weights `weight` in r.
    double potential_energy(const Potential& v, In weight, In g, In S) const;

    Grid grid;
    IdealGas ideal;
    double density = ideal.density, scale = ideal.scale;
    Field ideal_g, ideal_S;

    double kappa = 0.6 * scale;
    Potential coulomb;   // erfc(kappa r) / r, and 4 pi exp(-k^2 / 4 kappa^2) / k^2
    Field coulomb_slope; // of its near part

    // A smooth function that tends to 1/r^2: (1 - exp(-kappa^2 r^2)) / r^2.
    double inverse_square(double r) const;
    double inverse_square_slope(double r) const;
    double inverse_square_transform(double k) const;
};

std::shared_ptr<const GasTables> shared_tables(Shape shape, const IdealGas& ideal);

} // namespace jellium
