// g, S and u of a Jastrow factor that was optimised in k.
#pragma once

#include "curves/curve.hpp"
#include "jastrow/descent.hpp"

namespace jellium {

// u(r) is the gas's cusp plus a function whose transform has the samples `smooth`, at (j + 1/2) dk.
CurveTable jastrow_from_phi(const Gas& gas, double dk, In smooth);

Curves optimal_curves(const Optimum& optimum);

} // namespace jellium
