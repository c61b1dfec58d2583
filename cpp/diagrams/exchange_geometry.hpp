// The kernel of the second-order exchange energy, which is pure geometry.
#pragma once

#include "gas/space.hpp"

namespace jellium {

// Put a Fermi sphere at each corner of a parallelogram with the sides q and p and the angle theta.
// Omega is the volume of momenta that lie in both spheres of the short diagonal, and in neither of
// the others. Then X(q, p) = C int_0^(pi/2) Omega sin(theta)^(d-2) d(theta) / cos(theta), where C
// is q p / (2 pi)^7 in three dimensions and 1 / (2 pi)^5 in two. `rule` serves each smooth piece.
double exchange_geometry(Space space, double q, double p, const Rule& rule);

} // namespace jellium
