// A theory's local-density functional. See "A functional for PySCF" in
// docs/export.md.
#pragma once

#include "exports/correlation_surface.hpp"
#include "interpolation/spline.hpp"

namespace jellium {

// The exchange energy e(n) per particle of one spin's density, in Ha and bohr. It is Slater's, or
// the share of that which comes from the long or the short range of a screened interaction.
// Immutable.
class LocalExchange {
  public:
    LocalExchange(const Gas& screened, bool long_range);

    // e, d(n e)/dn, and n times the derivative of that.
    std::array<double, 3> operator()(double n) const;

  private:
    double mu_;
    // ln[share / (1 - share)] and its first two derivatives, as functions of ln(mu / k_F).
    std::array<Spline, 3> log_odds_;
};

// Exchange and correlation together, in Ha and bohr. Immutable.
class LocalDensity {
  public:
    // Only the interaction of the `gas` counts. The `complement` is the Coulomb gas's less that.
    LocalDensity(const LocalTheory& theory, const Gas& gas, bool complement);

    // The energy per particle, the derivatives of n times it by the two spins' densities, and its
    // second derivatives: up-up, up-down and down-down.
    std::array<double, 6> operator()(double up, double down) const;

  private:
    LocalExchange exchange_;
    CorrelationSurface correlation_;
};

} // namespace jellium
