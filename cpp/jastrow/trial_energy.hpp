// The energy of a given Jastrow function: one for all pairs, or one each for like and unlike spins.
// See "From u to g: the HNC" in docs/theory.md.
#pragma once

#include "gas/gaskell.hpp"
#include "jastrow/kinetic.hpp"

namespace jellium {

struct JastrowSolution {
    EnergyParts energy;
    Field g, S; // a row for each pair, and for each channel
    Work work;
};

// E_c = T + (1/2) int_k v (S - S_I), with g and S from u through the closure.
// `restart` is that of a nearby solution, or empty.
Solved<JastrowSolution> solve_jastrow(const GasTables& tables, Trials trials, Closure closure,
                                      Kinetic kinetic, double e2, const Restart& restart,
                                      double tolerance);

} // namespace jellium
