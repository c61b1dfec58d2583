// The ideal gas's density response at imaginary frequency. Momenta are in k_F, and frequencies in
// hbar k_F^2 / m.
#pragma once

#include "gas/gas.hpp"
#include "numerics/quadrature.hpp"

namespace jellium {

// -chi_0(q, i omega) / N(0) = 1/2 + (1 - z^2 + u^2)/8z ln[((z + 1)^2 + u^2)/((z - 1)^2 + u^2)]
// - (u/2) [atan((1 + z)/u) + atan((1 - z)/u)], with z = q/2 and u = omega/q.
// The frequencies ascend, and hbar k_F^2 / m is `unit` in theirs.
Field lindhard(double q, In omega, double unit = 1);

// That of any ideal gas, in either dimension, with hbar^2/2m = 1 and normalised so that
// S_I = int_0^inf chi d(omega) / pi. The frequencies ascend.
Field ideal_response(const IdealGas& gas, double k, In omega);

// For it, and for a collective mode at `highest` or below.
Rule response_frequencies(const IdealGas& gas, double k, double highest, double step);

// The Lindhard function of one q on a frequency rule, which serves every coupling up to
// `strongest`.
class Response {
  public:
    Response(double q, double frequency_step, double strongest);

    // S - S_I, where S = (3/pi) int d(omega) chi / (1 + coupling (1 - G) chi / q^2). It is NaN if
    // the static response diverges.
    double structure_change(double coupling, double local_field) const;
    double ideal_structure() const { return Space().structure(q_); }

  private:
    double q_;
    Field chi_, weighted_;
};

} // namespace jellium
