// A form factor as an electronic-structure code prints it. See "A table" in docs/gas.md.
#pragma once

#include "gas/form_factor.hpp"
#include "input/repeats.hpp"

namespace jellium {

// The spline of that degree through the points (x, y).
using Interpolator = std::function<Function(In x, In y, int degree)>;

struct TabulatedFormFactor {
    // The `rows` may stand in any order, repeat their k, be rounded or noisy, and have a
    // placeholder at k = 0. `k` has the wavenumbers of the samples. Both are in 1/bohr.
    TabulatedFormFactor(UserRows rows, In k, const Interpolator& interpolator);

    FormFactorSamples samples;
    std::vector<std::string> changes; // what was done to the rows, for the record
};

} // namespace jellium
