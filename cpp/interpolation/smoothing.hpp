// The smooth curve behind noisy values, with its standard deviation.
#pragma once

#include "linear_algebra/gaussian_fit.hpp"

namespace jellium {

// A quintic spline on even knots, with a penalty on the third differences of its coefficients
// (Eilers and Marx, Stat. Sci. 11, 89, 1996). The data choose the penalty's strength. Immutable.
class SmoothingSpline {
  public:
    // x ascends, and `noise` is the standard deviation of each y. No feature of the curve may be
    // narrower than a few times `knot_spacing`.
    SmoothingSpline(In x, In y, In noise, double knot_spacing);

    double operator()(double x) const;
    double deviation(double x) const;
    // Of the values, for choosing between splines in different variables.
    double log_evidence() const { return fit_.log_evidence(); }

  private:
    Field basis_at(double x) const;

    double first_, width_;
    size_t intervals_;
    GaussianFit fit_;
    Field coefficients_;
};

} // namespace jellium
