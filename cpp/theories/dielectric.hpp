// The RPA, Hubbard's scheme and STLS. See "Dielectric schemes" in docs/theory.md.
#pragma once

#include "control/driver.hpp"
#include "rings_and_exchange/dielectric.hpp"

namespace jellium {

// For any gas.
Report solve_rpa(const Gas& gas, const Request& request);

// For unpolarised Coulomb electrons in three dimensions.
Report solve_dielectric(const Gas& gas, LocalField scheme, const Request& request);

} // namespace jellium
