// The RPA, Hubbard's scheme and STLS. See "Dielectric schemes" in docs/theory.md.
#pragma once

#include "control/driver.hpp"
#include "response/dielectric.hpp"

namespace jellium {

Report solve_dielectric(const Gas& gas, LocalField scheme, const Request& request);

} // namespace jellium
