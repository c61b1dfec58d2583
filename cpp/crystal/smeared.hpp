// The interaction of two sites, averaged over a Gaussian in their separation.
#pragma once

#include "crystal/tensors.hpp"
#include "interpolation/spline.hpp"

namespace jellium {

// An averaged interaction at one separation, with its second and third derivatives.
struct Bond {
    double energy = 0;
    Tensor stiffness = {};
    Tensor3 cubic = {};
};

// v, smeared by an isotropic Gaussian so that it has no pole. Immutable.
class SmearedInteraction {
  public:
    // `v` is the transform. The tables reach the distance `reach`, and `order` sets the accuracy.
    SmearedInteraction(Space space, const Function& v, double variance, double reach, size_t order);

    // Smeared further, to a `covariance` that exceeds its own variance in every direction.
    Bond averaged(Vector R, const Tensor& covariance, size_t points) const;

    double variance;

  private:
    Space space_;
    std::array<Spline, 4> radial_; // (d / r dr)^n of it, against r
};

// For int_k of a function that has v as a factor, up to `highest`, on panels no wider than
// `widest`.
Rule rule_in_k(Space space, double highest, double widest, size_t order);

// At this wavenumber, a Gaussian of that variance has left nothing of a transform.
double last_wavenumber(double variance);

} // namespace jellium
