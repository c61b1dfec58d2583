// The Kallio-Piilo optimum on one mesh, by Newton's method. See "Newton's method for Kallio-Piilo"
// in docs/theory.md.
#pragma once

#include "elements/spectrum.hpp"
#include "numerics/restart.hpp"

namespace jellium {

struct ElementOptimum {
    Spectrum spectrum;
    Field excess;       // psi - 1
    EnergyParts energy; // with the correction for the range
    Work work;          // its transforms are the factorisations
};

// Converges or throws. `start` is the restart of a nearby optimum on any mesh, or empty. The
// residual is the square root of the relative energy that is left to gain.
Solved<ElementOptimum> optimise_elements(const Gas& gas, bool by_spin, MeshShape shape,
                                         const Restart& start, double tolerance);

} // namespace jellium
