// g, S and u of a given Jastrow function, by spin if it has two components.
#pragma once

#include "jastrow/trial_energy.hpp"
#include "jastrow/trial_function.hpp"

namespace jellium {

// One function for all pairs, or those of parallel and antiparallel spins.
using TrialFunctions = std::vector<TrialFunction>;

struct TrialState {
    Gas gas;
    Closure closure;
    std::shared_ptr<const GasTables> tables;
    JastrowSolution solution;
};

Curves trial_curves(const TrialState& state, const TrialFunctions& trials);

} // namespace jellium
