// The sum of ring diagrams, with Hartree-Fock or bare denominators.
#pragma once

#include "rings_and_exchange/particle_hole.hpp"
#include "support/parallel.hpp"

namespace jellium {

// In Ry: (3 k_F^2 / 2 pi) int q^2 dq int_0^inf d(omega) [ln(1 + L) - L], with
// L = (4 alpha rs / pi q^2) Sum D / (D^2 + omega^2). See "Perturbation theory" in docs/theory.md.
double ring_energy(const Gas& gas, size_t order, Denominators denominators, size_t threads);

} // namespace jellium
