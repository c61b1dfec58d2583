// The geometry of a periodic cell, in bohr. See "Cells" in docs/export.md.
#pragma once

#include <array>

#include "numerics/quadrature.hpp"

namespace jellium {

using Vector = std::array<double, 3>;
using Basis = std::array<Vector, 3>;

// The G on which a term in k lives: one of each pair +-G, the shortest first.
struct Waves {
    // Each is its three integers in the reciprocal basis, and the number of its shell from 1 up.
    std::vector<std::array<int, 4>> members;
    double cutoff; // halfway to the next shell
};

// Immutable.
class Lattice {
  public:
    // The vectors fix only the shape. A cell that is flat, or nearly so, is refused.
    Lattice(const Basis& shape, double volume);

    // It is refused if rounding could change which G share a shell.
    Waves term_in_k() const;
    // For a sum over all G up to `highest`. Its first nodes are the shells, which include those of
    // the term in k. Far out, an integral over k stands in for them.
    Rule sum_over_waves(double highest) const;

    double volume;
    Basis vectors;
    double radius; // of the largest sphere that does not meet its images
};

} // namespace jellium
