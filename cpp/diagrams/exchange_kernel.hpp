// The second-order exchange energy of any interaction W(k) / rho. See "The equations" in
// docs/beyond-jastrow.md.
#pragma once

#include "diagrams/correlations.hpp"
#include "numerics/quadrature.hpp"

namespace jellium {

// E_x = rho^-3 Sum k_s^7 int dq int_0^q dp X(q, p) W(k_s q) W(k_s p), over the spin species.
//
// X = 4 pi^2 q p / (2 pi)^9 int_0^1 V dc / c is pure geometry. V is the volume of momenta that lie
// in the Fermi spheres at two opposite corners of a parallelogram, and outside those at the other
// two. Its sides are q and p, and c is the cosine between them.
double exchange_geometry(double q, double p, const Rule& rule);

// X in a basis of Legendre polynomials on panels. W is projected onto that basis, so a kink of W
// within a panel costs only the square of what the projection misses. Immutable.
class ExchangeKernel {
  public:
    // `order` is the number of polynomials on each panel.
    explicit ExchangeKernel(size_t order);

    // Per particle. `W` takes ascending wavenumbers.
    double energy(const Gas& gas, const Function& W) const;

  private:
    void add_basis(double q, double weight, Out coefficients) const;

    size_t order_, size_;
    Rule gauss_;
    Field matrix_;
};

// Those of each order are made once.
std::shared_ptr<const ExchangeKernel> shared_exchange_kernel(size_t order);

// With the W of an optimum.
double exchange_energy(const Correlations& correlations, size_t order);

} // namespace jellium
