// For kernels whose arithmetic may be in floats.
#pragma once

namespace jellium {

enum class Precision { full, single };

} // namespace jellium
