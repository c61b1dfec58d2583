// The transform of a Jastrow function from its table alone, so that saved states have it too.
#pragma once

#include "curves/curve.hpp"

namespace jellium {

// phi(k) = int u(r) exp(i k.r) d^3r. `scale` is the wavenumber of the mean spacing.
Field jastrow_transform(const CurveTable& u, In k, double scale);

} // namespace jellium
