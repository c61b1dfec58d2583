// The adjoint of the HNC equations. It gives the effect on an energy of any change of u, through g
// and S, for the price of one more solve.
//
// Let the energy have the partial derivatives dE = (rho/2) int W_r dg + (1/2) int_k W_k dS, and let
// the closure give dg = a ds - b du, where s is the nodal function. Solve
//
//     Y(k) = S^2 W_k + (S^2 - 1) R(k),        R(r) = a W_r + (a - 1) Y(r).
//
// Then dE = -(rho/2) int b (W_r + Y) du. The HNC closure has a = b = g, and b (W_r + Y) = Y + R.
// With two species, W_r has a row for each pair, and W_k, Y and R have one for each channel.
#pragma once

#include "hnc/hnc.hpp"

namespace jellium {

class Adjoint {
  public:
    // The `hnc` must outlive it. `scale` is as for wavenumber_mixer.
    Adjoint(const Hnc& hnc, Transform& transform, double scale);

    // At the present solution of the HNC, and starting from `guess`, which it improves. It
    // converges or throws.
    void solve(In W_r, In W_k, Out guess, double tolerance);

    // In k, from the last solve.
    In Y() const { return mixer_.image(); }
    In R() const { return R_; }

  private:
    void find_R(In W_r, In Y);

    const Hnc& hnc_;
    Transform& transform_;
    Field R_;
    Mixer mixer_;
};

} // namespace jellium
