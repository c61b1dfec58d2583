// A user's dispersion epsilon(k), for the exchange quadrature.
#pragma once

#include "support/field.hpp"

namespace jellium {

// Refuses one that falls anywhere, or that has a flat stretch. One that only levels off until
// rounding hides its rise, as tanh does, is taken.
void check_rising(const Function& dispersion);

// Whether it or one of its first two derivatives jumps, anywhere but at the Fermi surface. It must
// rise.
bool has_kink(const Function& dispersion);

} // namespace jellium
