// A long-ranged pair function in a periodic cell, as Ewald split it: a near part that ends within
// the cell, and a remainder on the shortest G.
#pragma once

#include "periodic/lattice.hpp"

namespace jellium {

// From 1 well inside the radius to 0 at it, with three derivatives.
double cell_taper(double r, double radius);

struct Split {
    // Of a function with the transform `in_k`, on the wavenumbers G up to `cutoff`. It may be
    // singular at r = 0. If it is known `in_r` too, its near part keeps the digits of its cusp.
    Split(const Lattice& lattice, double cutoff, In G, const Function& in_k,
          const Function& in_r = {});

    Function near_part;
    double near_integral; // over all space
    Field remainder;      // the transform less the near part's, at each G
    // Past the cutoff that remainder is dropped. This is a rule for int_k |remainder| f there.
    Rule dropped;
};

} // namespace jellium
