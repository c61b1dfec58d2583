// Four terms beyond the Kallio-Piilo optimum. See "The equations" in docs/beyond-jastrow.md.
#pragma once

#include "control/driver.hpp"

namespace jellium {

Report solve_beyond_jastrow(const Gas& gas, const Request& request);

} // namespace jellium
