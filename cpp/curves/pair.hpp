// Tables of g(r). Wherever g comes from S, it does so through an InverseTransform.
#pragma once

#include "curves/curve.hpp"
#include "curves/inverse_transform.hpp"

namespace jellium {

// From S - 1 at the transform's k, out to where Friedel's oscillation has died away.
RadialSamples pair_from_structure(const InverseTransform& transform, In S_less_one, double density);
// What follows the last of those samples, if S starts as k^`structure_power`.
Tail pair_tail(Space space, double structure_power, const RadialSamples& pair);

// A copy of as many of a grid's samples of g as `sampled_pair` needs, for a g with these breaks.
RadialSamples near_samples(const IdealGas& gas, In r, In g, In breaks = {});

// From those, with all of the `form` but its tail. Far out, such samples feel the end of their
// grid. There g is the transform of `weight` (S - its limit) / rho instead.
CurveTable sampled_pair(const IdealGas& gas, const RadialSamples& hole, const CurveTable& S,
                        double weight, CurveForm form);

// The g and S of a theory that works in k alone.
Curves curves_of_structure(const Gas& gas, const LazyTable& S);

} // namespace jellium
