// What the classical HNC must know of a user's potential: its core, its size and its tail.
#pragma once

#include "interpolation/roughness.hpp"
#include "transforms/grid.hpp"

namespace jellium {

// beta v = coulomb / r + a short-range part, which must fall faster than 1/r^3 or else oscillate.
struct PotentialTail {
    enum class ShortRange { negligible, power_law, oscillating };

    double coulomb = 0;
    ShortRange short_range = ShortRange::negligible;
    double power = 0, seen_at = 0; // the rest falls as r^-power, as far out as it was seen
};

// `v` is beta v(r), which may be +inf. One that has no thermodynamics is refused, with the cause.
struct PairPotential {
    PairPotential(const Function& v, double density);

    // int (beta v - coulomb / r) d^3r past the end of a grid, for a power law, and else zero.
    double beyond(const Function& v, const Grid& grid) const;

    double density;
    double size;   // the distance out to which the potential is strong
    double length; // that or the mean spacing, whichever is less
    double extent; // a range that holds the correlations, roughly
    PotentialTail tail;
    Roughness roughness; // of Mayer's function
};

} // namespace jellium
