// The Kallio-Piilo optimum, which is also that of bosons, by whichever solver serves the gas.
#pragma once

#include "control/driver.hpp"
#include "elements/newton.hpp"

namespace jellium {

// On elements, unless the request fixes a uniform grid. If the elements fail, that grid is tried
// too.
Report solve_kallio_piilo(const Gas& gas, const Request& request);

// With a pair function for each pair of spins. If all spins are up, that is the same theory.
Report solve_kallio_piilo_spin(const Gas& gas, const Request& request);

// On the uniform grid, if that serves the gas.
Report solve_boson(const Gas& gas, const Request& request);

// The search for a mesh on which `estimate` meets the goal.
std::shared_ptr<const ElementOptimum>
converge_elements(Driver& driver, const Gas& gas, const Goal& goal, const MeshLadder& ladder,
                  const std::function<Estimate(const ElementOptimum&)>& estimate);

} // namespace jellium
