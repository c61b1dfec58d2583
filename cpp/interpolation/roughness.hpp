// Where a user's function has jumps, kinks or steep stretches, and what they ask of a grid.
#pragma once

#include <cmath>

#include "support/field.hpp"

namespace jellium {

struct Roughness {
    // A range that holds the breaks, unless they are so far out that they cannot matter.
    double extent(double length) const;

    Field breaks; // where the function or one of its first two derivatives jumps, ascending
    Field jumps;  // of the function there, relative to its largest size. Zero at a kink
    double step = INFINITY; // a grid with a longer one could miss a feature altogether
};

// `length` is the function's typical one. A lone feature under 1% of it wide can be missed.
Roughness survey(const Function& f, double length);

// The noise of each value in a table, from how far runs of seven rows lie off a quintic. It is zero
// for a table that is too short to tell.
Field scatter(In x, In y);

struct ValuesAndSlopes {
    Field values, slopes;
};

// By fourth-order differences that cross no break, and do not reach r = 0.
ValuesAndSlopes with_slopes(const Function& f, In r, const Roughness& roughness);

} // namespace jellium
