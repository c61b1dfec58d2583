// The HNC for a classical fluid, on the same kernel as the quantum theories. See "Classical
// potentials" in docs/accuracy.md.
#pragma once

#include "hnc/hnc.hpp"
#include "hnc/pair_potential.hpp"

namespace jellium {

struct ClassicalSolution {
    double energy, virial, chemical; // beta U / N, beta p / rho - 1 and the excess beta mu
    Field g, S;
    Work work;
};

// g = exp(-beta v + s), with S = 1 / (1 - rho c). `samples` are those of beta v on the grid, and
// `beyond` is PairPotential::beyond for it. A tail coulomb / r comes with a neutralising
// background. The restart is the short-range c(k).
Solved<ClassicalSolution> solve_classical(const Grid& grid, const PairPotential& potential,
                                          In samples, double beyond, const Restart& restart,
                                          double tolerance);

} // namespace jellium
