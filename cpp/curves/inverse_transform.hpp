// From a function of k to one of r, in either dimension, by a fixed matrix.
#pragma once

#include "gas/gas.hpp"

namespace jellium {

// Immutable. The function may have the kinks of S_I, diverge at k = 0 and fall slowly at large k.
class InverseTransform {
  public:
    // It follows Friedel's oscillation for `reach` times 100 mean spacings. It stops early at the
    // radius `last`.
    InverseTransform(const IdealGas& gas, double reach, double last);

    // int_k f(k) exp(i k.r) at the first `count` radii, from the values of f at `k`.
    Field operator()(In f, size_t count) const;

    Field k;
    Field r; // from zero to 2000 mean spacings
    // So many of the radii follow Friedel's oscillation. It is faded out over the last of them,
    // where it is below 3e-6, and the rest lie ever further apart.
    size_t oscillating;

  private:
    std::vector<Field> rows_; // each ends where its taper does
};

std::shared_ptr<const InverseTransform>
shared_inverse_transform(const IdealGas& gas, double reach = 1, double last = INFINITY);

} // namespace jellium
