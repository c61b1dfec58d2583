// Within the correlation hole a curve comes from the mesh's polynomials, which have the cusp and
// the empty core. Outside it comes from the transform of S, which does not feel the end of the
// mesh.
#pragma once

#include "curves/curve.hpp"
#include "elements/newton.hpp"

namespace jellium {

// In Wigner-Seitz radii: where a curve passes from the one to the other.
inline constexpr double blend_start = 3, blend_end = 4.5;

// ln z = ln(g / g_I) of one pair, from zero to the end of the blend. It is smooth even where the
// core is empty.
RadialSamples log_z_in_hole(const ElementOptimum& optimum, size_t pair);

// The values of a function at r, which ascends from where it is known.
Field interpolated(const RadialSamples& known, In r);

// The `inner` samples, blended into the `outer` ones and then followed by them.
RadialSamples blended(const IdealGas& gas, RadialSamples inner, const RadialSamples& outer);

// The end of the mesh shifts its g by a few millionths. This factor takes that out, so that the
// blend holds the same charge as the `outer` g, which is exact.
double charge_ratio(const IdealGas& gas, const RadialSamples& inner, const RadialSamples& outer);

} // namespace jellium
