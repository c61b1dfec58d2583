// g, S and u on elements.
#pragma once

#include "curves/curve.hpp"
#include "elements/newton.hpp"

namespace jellium {

// g and S are those of `fluid`, which is asked for when one of them is first used, and u is that of
// `optimum`. With two components, each of the `spin_pairs` has all three, and g and S have a total.
Curves element_curves(std::shared_ptr<const ElementOptimum> optimum, Lazy<ElementOptimum> fluid);

} // namespace jellium
