// Gaskell's theory: the RPA energy with the perturbation closure, minimised in closed form.
#pragma once

#include "control/driver.hpp"

namespace jellium {

Report solve_gaskell(const Gas& gas, const Request& request);

} // namespace jellium
