// The integral equations of a given Jastrow function: one for all pairs, or one each for like and
// unlike spins. See "From u to g: the HNC" in docs/theory.md.
#pragma once

#include "jastrow/fluid.hpp"
#include "jastrow/trial.hpp"

namespace jellium {

enum class Closure { hnc, py, perturbation };

// One function for all pairs, or those of like and unlike spins.
using Trials = std::span<const Trial>;

class TrialEquations {
  public:
    // The equations are those of u times the `strength`.
    TrialEquations(const GasTables& tables, Trials trials, Closure closure, double strength);
    TrialEquations(const TrialEquations&) = delete;

    // Converges or throws. `start` is the restart of a nearby solution, or empty.
    void solve(const Restart& start, double tolerance);
    // It holds c(k) + near(k), which varies slowly with u and with the grid, and any `auxiliary`.
    Restart restart() const;
    // For a Functional, which needs one function for all pairs.
    SolvedFluid solved();

    const GasTables& tables;
    const Trials trials;
    const Closure closure;
    const double strength;
    const In weight; // of the quadrature in r
    Transform transform;
    Hnc hnc;
    In far_k, near_k; // the two parts of phi, in a row for each channel
    Field auxiliary;  // a Functional's own unknown, if it has been used

  private:
    void set_coupling(double coupling);
    void set_pair_and_channel(size_t m, double coupling);

    size_t n_;
    Field far_rows_, near_rows_, ideal_pairs_, ideal_c_;
    std::array<Field, 2> weak_near_, weak_far_;
};

} // namespace jellium
