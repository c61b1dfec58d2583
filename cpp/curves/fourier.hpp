// The transform of a Jastrow function from its table alone, so that saved states have it too.
#pragma once

#include "curves/curve.hpp"
#include "gas/gas.hpp"

namespace jellium {

// phi(k) = int u(r) exp(i k.r) d^dr.
Field jastrow_transform(const CurveTable& u, In k, const IdealGas& gas);

} // namespace jellium
