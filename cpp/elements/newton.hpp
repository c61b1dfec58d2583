// The Kallio-Piilo optimum on one mesh, by Newton's method. See "Newton's method for Kallio-Piilo"
// in docs/theory.md.
#pragma once

#include "elements/spectrum.hpp"
#include "iteration/restart.hpp"
#include "linear_algebra/cholesky.hpp"

namespace jellium {

struct ElementOptimum {
    Spectrum spectrum;
    Field psi_less_one; // psi - 1
    EnergyParts energy; // with the correction for the range
    Work work;          // its transforms are the factorisations
};

// sqrt(1 + x) - 1.
inline double root_less_one(double x) { return x / (std::sqrt(1 + x) + 1); }

// The change of psi that multiplies z = psi^2 by 1 + y, where y = 2 `step` / psi. Past y = -1/2
// the factor is 1 / 4|y| instead, so that z stays positive.
inline double bent_change(double psi, double step) {
    const double y = 2 * step / psi;
    return psi * root_less_one(y < -0.5 ? -0.25 / y - 1 : y);
}

// Cholesky's factor of d2E/dpsi2, at an optimum.
Matrix factorised_hessian(const ElementEnergy& energy, const ElementState& state);

// The minimum on one mesh, before any correction for its range.
ElementState cold_minimum(const ElementTables& tables, const Gas& gas, double tolerance,
                          Work& work);

// Converges or throws. `start` is the restart of a nearby optimum on any mesh, or empty. The
// residual is the square root of the relative energy that is left to gain.
Solved<ElementOptimum> optimise_elements(const Gas& gas, bool by_spin, MeshShape shape,
                                         const Restart& start, double tolerance);

} // namespace jellium
