// Tables of g(r).
#pragma once

#include "curves/curve.hpp"
#include "gas/gas.hpp"

namespace jellium {

// From a solver's samples of g, with all of the `form` but its tail. Far out, those samples feel
// the end of their grid. There g is the transform of `weight` (S - its limit) / rho instead.
CurveTable sampled_pair(const Gas& gas, In r, In g, const CurveTable& S, double weight,
                        CurveForm form);

// By the inverse transform of S - 1, out to where Friedel's oscillation has died away.
RadialSamples pair_from_structure(const Gas& gas, const Function& S_less_one);
// What follows the last of those samples.
Tail pair_tail(const Gas& gas, const RadialSamples& pair);

// The g and S of a theory that works in k alone.
Curves curves_of_structure(const Gas& gas, const LazyTable& S);

} // namespace jellium
