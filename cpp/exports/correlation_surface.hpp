// A theory's correlation energy at any density and polarisation, from a grid of solves. See "A
// functional for PySCF" in docs/export.md.
#pragma once

#include "control/tested_range.hpp"
#include "interpolation/chebyshev.hpp"

namespace jellium {

// What a surface needs to know of a theory.
struct LocalTheory {
    // In Ry: the energy at each of the radii for one polarisation, and then for the next. They are
    // those of the Coulomb gas unless it is `screened`.
    std::function<Field(In radii, In zetas, bool screened)> energies;
    TestedRange tested;
    bool has_spin;
};

// In Ry, it is a sum of functions of x = ln rs times powers of y = 1 - zeta^2. The powers are 0, 1,
// 4/3, 5/3, ..., as those of the minority's density are. Immutable.
class CorrelationSurface {
  public:
    // For a screened interaction, it is the part of the Coulomb gas's energy that is due to the
    // `long_range`, or to the short.
    CorrelationSurface(const LocalTheory& theory, const Gas& gas, bool long_range);

    // The energy and its first two derivatives by zeta, each as a Jet in x. It needs y > 0.
    std::array<Jet, 3> operator()(double x, double zeta, double y) const;

    using OfDensity = std::function<Jet(double x)>;

  private:
    std::vector<OfDensity> by_power_;
};

} // namespace jellium
