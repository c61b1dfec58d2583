// The exchange integrals of the Wu-Feenberg expansion, in units of the Fermi energy. See "The
// Wu-Feenberg expansion" in docs/theory.md.
#pragma once

#include "quadrature/quadrature.hpp"

namespace jellium {

// Both integrals take S at these evenly spaced k, from 0 to 2 k_F. For a smooth S, the
// cubics that join these samples are good to 1e-11.
inline constexpr size_t sphere_samples = 2049;
Field sphere_wavenumbers();

// A bound on what either integral changes by, per unit of int |dS| dk, near these samples.
double sensitivity_to(In structure);

// A bound on the error that the sampling leaves in the two integrals. It matters only if S has a
// kink or a jump.
double sampling_error(In structure);

// -24 int_0^1 [1 - S(2x)] (1 - 3x/2 + x^3/2) x^4 dx.
double two_body_exchange(In structure);

// Sum W_n = -(1/8) < x12^2 S(x12) [1 - S(x13)] [1 - S(x23)] > over the Fermi sphere, as a series in
// Legendre polynomials. These are its terms for n <= order / 2, with `order` nodes for each of the
// three radii and for the distance between two of them. There may be any number of samples from
// four.
Field three_body_terms(In structure, size_t order);

} // namespace jellium
