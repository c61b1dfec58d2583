// A classical fluid with any pair potential, in the HNC approximation.
#pragma once

#include "control/driver.hpp"

namespace jellium {

// `v` is beta v(r). The terms are beta U / N, beta p and the excess beta mu.
Report solve_classical_fluid(const Function& v, double density, const Request& request);

} // namespace jellium
