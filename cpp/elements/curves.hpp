// g, S and u of an optimum with one component.
#pragma once

#include "curves/curve.hpp"
#include "elements/newton.hpp"

namespace jellium {

Curves element_curves(std::shared_ptr<const ElementOptimum> optimum);

} // namespace jellium
