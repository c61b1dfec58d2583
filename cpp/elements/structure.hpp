// The matrix S at one k, from the effective interaction V: S^-2 = S_I^-2 + 2 V / k^2.
#pragma once

#include "elements/components.hpp"

namespace jellium {

// V is `rho_v` times the components' `weights`, plus the `induced` interaction. Those are kept
// apart because the first diverges at small k, and would swamp the other. Every member keeps its
// digits at any k. They are NaN if V is too attractive to leave an S.
struct Structure {
    Structure(double k, Block S_I, double rho_v, Block weights, Block induced);

    Block ideal, S;
    Block delta_S; // S - S_I
    Block rho_phi; // S^-1 - S_I^-1
    double total;  // Sum sqrt(x_a x_b) S_ab
};

} // namespace jellium
