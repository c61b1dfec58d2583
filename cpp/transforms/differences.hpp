// Derivatives of samples at the radii of a Grid, by differences. The slope and the inflow are exact
// adjoints at the origin, so that a gradient by the samples is that of the energy as it is
// computed.
#pragma once

#include "transforms/grid.hpp"

namespace jellium {

// f'. The error in an integral over space is of sixth order in dr.
Field slope_of_samples(const Grid& grid, In f);

// f'(0), from the polynomial through the first nine samples. It is nearer to zero for a function
// with no cusp than Grid::slope_at_origin is, which the iterations use.
double cusp_of_samples(const Grid& grid, In f);

// -div(flux r/|r|). The flux comes with the weights of the quadrature, and so does the result.
Field inflow_of_samples(const Grid& grid, In flux);

} // namespace jellium
