// A composite Gauss rule for 0 < p < infinity, and the STLS integral on it.
#pragma once

#include "quadrature/quadrature.hpp"

namespace jellium {

// Panels run between successive `edges`, and the last runs on to infinity as p = edge / t.
class Panels {
  public:
    // Both rules are on [0, 1]. `graded` is clustered at 0, for a singularity there.
    Panels(In edges, Rule gauss, Rule graded);

    // Weights for G(q) = Sum weight (S - 1), where
    // G = -(3/4) int p^2 [S(p) - 1][1 + (q^2 - p^2)/2qp ln|(q + p)/(q - p)|] dp.
    // Near the kink at p = q, the kernel is integrated against the polynomial through the nodes.
    void stls_weights(double q, Out weights) const;

    Rule rule;

  private:
    bool is_tail(size_t panel) const { return panel + 1 == edges_.size(); }
    double momentum(size_t panel, double t) const;
    double jacobian(size_t panel, double t) const;
    void integrate_kink(size_t panel, double q, double kink, Out weights) const;

    Field edges_;
    Rule gauss_, graded_;
    Field barycentric_;
};

} // namespace jellium
