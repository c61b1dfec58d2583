// The linear response of an optimum to a further term of the energy. See "The pair function" in
// docs/beyond-jastrow.md.
#pragma once

#include "elements/newton.hpp"

namespace jellium {

using FurtherEnergy = std::function<double(const ElementOptimum&)>;

// The fluid with z - H^-1 dD/dz in place of z, where H is the Hessian of the optimum's own energy
// and D is the further one. The optimum has one component. Its energy is left as it was. A
// `fineness` of 1 takes about 14 evaluations of D, and a larger one resolves more.
ElementOptimum first_order_response(const ElementOptimum& optimum, const FurtherEnergy& further,
                                    double fineness);

} // namespace jellium
