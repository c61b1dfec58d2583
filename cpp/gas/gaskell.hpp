// Gaskell's optimum, which is exact at small k. See "Optimal Jastrow factors" in docs/theory.md.
#pragma once

#include "gas/gas.hpp"
#include "quadrature/quadrature.hpp"

namespace jellium {

// 1/S^2 = 1/S_I^2 + 2 rho v / k^2, and rho phi = 1/S - 1/S_I.
struct Gaskell {
    Gaskell(double k, double S_I, double rho_v) : ideal(S_I) {
        const double coupling = 2 * rho_v / (k * k), inverse = 1 / ideal;
        rho_phi = coupling / (std::sqrt(square(inverse) + coupling) + inverse);
        S = 1 / (rho_phi + inverse);
        delta_S = -rho_phi * S * ideal;
    }
    Gaskell(const Gas& gas, double k)
        : Gaskell(k, gas.ideal.structure(k), gas.ideal.density * gas.v(k)) {}

    double ideal, rho_phi, S, delta_S; // ideal = S_I, and change = S - S_I
};

// Of the correlation energy, per particle.
struct EnergyParts {
    double kinetic, potential;
};

// T = (rho/4) int_k k^2 phi^2 S and V = (1/2) int_k w (S - S_I), on a rule in k. `counted` has w at
// the nodes: the interaction, or the part of it that is wanted.
EnergyParts gaskell_energy(const Gas& gas, const Rule& rule, In counted);

// What the uncertainty of a user's form factor does to the energy, to first order and with
// Gaskell's S, which overstates it. Both are zero for any other interaction.
struct FormFactorError {
    explicit FormFactorError(const Gas& gas);

    double absolute = 0; // in Ry
    double relative = 0; // to Gaskell's correlation energy
};

} // namespace jellium
