// Electrons as charged bosons plus exchange. See "The Wu-Feenberg expansion" in docs/theory.md.
#pragma once

#include "control/driver.hpp"

namespace jellium {

// About the optimal bosons at the gas's density.
Report solve_wu_feenberg(const Gas& gas, const Request& request);

// A user's own. The energies are in Ry.
struct GivenBosons {
    Function S;
    double known_up_to; // the last k of a table
    double energy;
    double noise; // what that of S does to the electrons' energy
};

Report solve_wu_feenberg(const Gas& gas, const GivenBosons& bosons, const Request& request);

// In Ry: three standard deviations of the electrons' energy, when S is moved by each of the
// `shifts` in turn. They are given at the points k.
double effect_of_noise(const Gas& gas, const Function& S, In k, const std::vector<Field>& shifts);

} // namespace jellium
