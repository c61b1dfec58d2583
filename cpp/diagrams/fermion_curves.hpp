// The fermions' g and S in the Wu-Feenberg expansion.
#pragma once

#include "curves/curve.hpp"
#include "gas/gas.hpp"

namespace jellium {

// The bosons' curves, which start with g and S, with those two replaced:
// g_F = g_B [1 - l^2/2 - rho h_B * (g_B l^2) + (rho/2) l (h_B l) * (g_B l)], where * convolves.
Curves fermion_curves(const Gas& gas, Curves bosons);

} // namespace jellium
