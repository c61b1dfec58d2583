// The theories whose Jastrow function is free. See "Optimal Jastrow factors" in docs/theory.md.
#pragma once

#include "control/driver.hpp"
#include "jastrow/descent.hpp"

namespace jellium {

Report solve_optimal(const Gas& gas, FunctionalKind kind, Shift shift, const Request& request);

// For those and the theories that build on one: the search for a grid that is good enough.
struct OptimumSearch {
    FunctionalKind kind = FunctionalKind::jackson_feenberg;
    Shift shift = Shift::none;
    Purpose purpose = Purpose::own_energy;
    double share = 1;                                 // of the request's rtol, for the grid
    std::function<Estimate(const Optimum&)> estimate; // which must meet that
};

std::shared_ptr<const Optimum> converge_optimum(Driver& driver, const Gas& gas,
                                                const OptimumSearch& search);

// The kinetic and the potential part of a correlation energy, in Ry.
Estimate correlation_energy(const Gas& gas, EnergyParts parts);

} // namespace jellium
