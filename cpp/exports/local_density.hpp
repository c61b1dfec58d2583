// What a local-density functional knows without a solve. See "A functional for PySCF" in
// docs/export.md.
#pragma once

#include "gas/gas.hpp"
#include "numerics/spline.hpp"

namespace jellium {

// The exchange energy e(n) per particle of one spin's density, in Ha and bohr. It is Slater's, or
// the share of that which comes from the long or the short range of a screened interaction.
// Immutable.
class LocalExchange {
  public:
    LocalExchange(const Screening& screening, bool long_range);

    // e, d(n e)/dn, and n times the derivative of that.
    std::array<double, 3> operator()(double n) const;

  private:
    double mu_;
    // ln[share / (1 - share)] and its first two derivatives, as functions of ln(mu / k_F).
    std::array<Spline, 3> log_odds_;
};

// In Ry, the exact leading terms of the correlation energy: the coefficient of ln rs at high
// density (Wang and Perdew 1991), and that of 1/rs in the Wigner crystal.
std::pair<double, double> correlation_limits(double zeta);

} // namespace jellium
