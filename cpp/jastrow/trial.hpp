// A Jastrow function on a grid, split into a short part that holds the cusp and a smooth tail.
#pragma once

#include "hnc/gas_tables.hpp"
#include "interpolation/breaks.hpp"

namespace jellium {

// u(r) = near(r) + coulomb erf(kappa r) / r + inverse_square (1 - exp(-kappa^2 r^2)) / r^2.
struct Trial {
    double coulomb = 0, inverse_square = 0;
    Field near_part, near_slope, near_k;
    Field far_k; // the transform of the two tails
    Breaks kinks{};

    Field far_part(const GasTables& tables) const;
    Field slope(const GasTables& tables) const; // of the whole of u
};

// u = (a/r)(1 - exp(-b r)).
Trial yukawa_trial(const GasTables& tables, double a, double b);

// From samples of u and u', with kinks at `breaks` and u -> coulomb / r + inverse_square / r^2.
Trial sampled_trial(const GasTables& tables, In u, In slope, In breaks, double coulomb,
                    double inverse_square);

} // namespace jellium
