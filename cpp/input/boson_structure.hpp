// A user's S(k) of charged bosons: its checks, its noise and its tail. See "Between and beyond the
// points" in docs/files.md.
#pragma once

#include "gas/gas.hpp"
#include "input/repeats.hpp"

namespace jellium {

// Refuses one that is negative, or does not tend to 1.
void check_structure(const Function& S);

// Makes a spline of some degree through points. If they have `noise`, it smooths them that far.
using SplineMaker = std::function<Function(In x, In y, In noise, int degree)>;

// It is checked likewise.
struct TabulatedStructure {
    TabulatedStructure(const Gas& gas, UserRows rows, const SplineMaker& spline);

    Function S;           // it is zero at k = 0, and ends as 1 - C/k^4
    Field k, uncertainty; // of the rows that were used
};

} // namespace jellium
