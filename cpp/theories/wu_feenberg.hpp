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

// Their two exchange terms in Ry, on a rule that is enough to see how those respond to a change of
// S.
double rough_exchange_terms(const Gas& gas, const Function& S);

} // namespace jellium
