// The random-phase approximation for any gas. See "Dielectric schemes" in docs/theory.md.
#pragma once

#include "gas/gaskell.hpp"

namespace jellium {

// At one k, with x = rho v chi:
struct RandomPhase {
    RandomPhase(const Gas& gas, double k, double frequency_step);

    double rings;      // int_0^inf d(omega) / 2 pi [ln(1 + x) - x]
    double S, delta_S; // int_0^inf d(omega) / pi chi / (1 + x), and that less S_I
};

struct RandomPhaseEnergy {
    RandomPhaseEnergy(const Gas& gas, size_t order);

    EnergyParts energy;
    Rule rule;     // for k, from zero to infinity
    Field delta_S; // S - S_I on its nodes
};

} // namespace jellium
