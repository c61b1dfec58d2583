// A linear fit to values with known, independent errors, and what it leaves uncertain.
#pragma once

#include "support/field.hpp"

namespace jellium {

// A prior is stated as the data are: as one more combination of the coefficients, with its value
// and its standard deviation. A copy can be given another prior.
class GaussianFit {
  public:
    explicit GaussianFit(size_t coefficients);

    // The dot product of `row` with the coefficients is `value`, within `deviation`.
    void add(In row, double value, double deviation);

    // These need enough rows to fix every coefficient.
    Field coefficients() const;
    // Of the dot product of `row` with the coefficients.
    double deviation(In row) const;
    // The covariance of the coefficients, times x.
    Field covariance_times(Field x) const;
    // The logarithm of the probability of all the values, but for a constant. Of several priors,
    // the data favour the one that makes it largest.
    double log_evidence() const;

  private:
    Field over_triangle(Field x) const;            // R^-1 x
    Field over_transposed_triangle(Field x) const; // R^-T x

    size_t size_;
    // The triangle R of the rows' QR factors, with Q^T times the values as a last column.
    std::vector<Field> triangle_;
    double chi_square_ = 0, log_deviations_ = 0;
};

} // namespace jellium
