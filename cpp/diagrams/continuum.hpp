// The terms that put the ideal gas's particle-hole continuum in place of one collective mode. With
// chi the Lindhard function, that mode has chi_c = 2 k^2 / (omega^2 + k^4 / S_I^2). See "The
// equations" in docs/beyond-jastrow.md.
#pragma once

#include "diagrams/fluid_in_k.hpp"

namespace jellium {

struct Continuum {
    // (1/rho) int_k int d(omega)/2 pi [ln(1 + V chi) - V chi - the same for chi_c], where
    // V = (k^2/2)(1/S^2 - 1/S_I^2).
    double ring;
    // (1/rho) int_k [-W^2 X/2 - W dS/4 + (k^2 dS / S_I^3)^2 (X - X_c)/2], where dS = S - S_I and
    // X = int d(omega) chi^2 / 2 pi. With the exchange, it is the second-order term.
    double direct;
};

// Per particle, with `order` nodes in each panel of k. The ring is NaN if 1 + V chi goes negative.
Continuum continuum_terms(const FluidInK& fluid, size_t order);

} // namespace jellium
