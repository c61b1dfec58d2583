// The Wigner crystal, by self-consistent phonons and their cubic term. See docs/crystal-theory.md.
#pragma once

#include "control/driver.hpp"
#include "crystal/phonons.hpp"

namespace jellium {

// The `lattice` is a name, as for Bravais.
Report solve_wigner_crystal(const Gas& gas, const std::string& lattice, const Request& request);

} // namespace jellium
