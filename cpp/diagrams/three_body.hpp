// The exchange integrals of the Wu-Feenberg expansion, in units of the Fermi energy. See "The
// Wu-Feenberg expansion" in docs/theory.md.
#pragma once

#include "quadrature/quadrature.hpp"

namespace jellium {

// -24 int_0^1 [1 - S(2x)] (1 - 3x/2 + x^3/2) x^4 dx.
double two_body_exchange(const Function& S, size_t order);

// Sum W_n = -(1/8) < x12^2 S(x12) [1 - S(x13)] [1 - S(x23)] > over the Fermi sphere, as a series in
// Legendre polynomials. These are its terms for n <= order / 2, with `order` nodes for each of the
// three radii and for the distance between two of them.
Field three_body_exchange(const Function& S, size_t order);

// The same from S at evenly spaced k from 0 to 2 k_F, which cubics join.
Field three_body_terms(In structure, size_t order);

} // namespace jellium
