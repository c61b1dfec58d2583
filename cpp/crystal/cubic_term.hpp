// The energy of second order in the third derivatives, by which one phonon decays into two:
//
//     -(1/6) << Sum ([T(q1) + T(q2) + T(q3)] . e1 e2 e3)^2 / (w1 w2 w3 (w1 + w2 + w3)) >>,
//
// where q1 + q2 + q3 = 0, and the sum is over the branches, of frequency w and polarisation e.
#pragma once

#include "crystal/phonons.hpp"

namespace jellium {

// Per particle, on an even mesh with so many waves along each reciprocal vector.
double cubic_energy(const Phonons& phonons, size_t mesh);

} // namespace jellium
