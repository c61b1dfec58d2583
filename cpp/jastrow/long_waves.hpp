// What Gaskell's theory, which is exact at small k, tells the optimal theories.
#pragma once

#include "gas/gaskell.hpp"
#include "hnc/gas_tables.hpp"

namespace jellium {

// What the grid's sum over k lacks. Its error comes from the smallest k, where the integrand is not
// even and has the structure of the screening, and from the kinks of S_I. There Gaskell's integrand
// is a good model, so this is its integral, with `order` nodes in each panel, less its sum.
EnergyParts range_correction(const GasTables& tables, const Gas& gas, size_t order = 14);

// Gaskell's phi at the lowest `count` wavenumbers, less `cusp` and faded out at large k.
Field gaskell_start(const GasTables& tables, const Gas& gas, In cusp, size_t count);

// Gaskell's S'(0) - S_I'(0). It is exact for a long-ranged interaction.
double slope_change(const Gas& gas);

} // namespace jellium
