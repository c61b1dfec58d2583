// The dielectric schemes: S(q) from the Lindhard function and a static local-field factor G(q).
// See "Dielectric schemes" in docs/theory.md.
#pragma once

#include "rings_and_exchange/lindhard.hpp"
#include "rings_and_exchange/panels.hpp"

namespace jellium {

enum class LocalField { hubbard, stls };

class Dielectric {
  public:
    // S = int d(omega) / pi chi / (1 + rho v (1 - G) chi), with G from S for STLS.
    // Solves from weak coupling up to the gas's, with `order` nodes in each panel of q, or throws.
    Dielectric(const Gas& gas, LocalField scheme, size_t order, double tolerance);

    // At the gas's own coupling, and any q > 0.
    double local_field(double q) const;
    double structure(double q) const;
    const Rule& rule() const { return panels_.rule; }

    double energy = 0, potential = 0; // the correlation energy, and its potential part
    Field delta_S;                    // S - S_I on the nodes of `rule`
    size_t iterations = 0;

  private:
    LocalField scheme_;
    Panels panels_;
    Gas gas_;
    Field hole_; // S - 1 at the nodes
};

} // namespace jellium
