#include "linear_algebra/gaussian_fit.hpp"

#include "support/points.hpp"

namespace jellium {

GaussianFit::GaussianFit(size_t coefficients)
    : size_(coefficients), triangle_(size_, Field(size_ + 1, 0.0)) {}

// Givens's rotations take the row into the triangle, and leave only its residual.
void GaussianFit::add(In row, double value, double deviation) {
    Field left = copied(row);
    left.push_back(value);
    for (double& entry : left) entry /= deviation;
    for (size_t i = 0; i < size_; ++i) {
        if (left[i] == 0) continue;
        Field& above = triangle_[i];
        const double length = std::hypot(above[i], left[i]);
        const double cosine = above[i] / length, sine = left[i] / length;
        for (size_t j = i; j <= size_; ++j)
            above[j] = cosine * above[j] +
                       sine * std::exchange(left[j], cosine * left[j] - sine * above[j]);
    }
    chi_square_ += square(left[size_]);
    log_deviations_ += std::log(deviation);
}

Field GaussianFit::over_triangle(Field x) const {
    for (size_t i = size_; i-- > 0;) {
        for (size_t j = i + 1; j < size_; ++j) x[i] -= triangle_[i][j] * x[j];
        x[i] /= triangle_[i][i];
    }
    return x;
}

Field GaussianFit::over_transposed_triangle(Field x) const {
    for (size_t i = 0; i < size_; ++i) {
        x[i] /= triangle_[i][i];
        for (size_t j = i + 1; j < size_; ++j) x[j] -= triangle_[i][j] * x[i];
    }
    return x;
}

Field GaussianFit::coefficients() const {
    return over_triangle(tabulate(size_, [&](size_t i) { return triangle_[i][size_]; }));
}

// The covariance of the coefficients is (R^T R)^-1.
Field GaussianFit::covariance_times(Field x) const {
    return over_triangle(over_transposed_triangle(std::move(x)));
}

double GaussianFit::deviation(In row) const {
    const Field solved = over_transposed_triangle(copied(row));
    return std::sqrt(dot(solved, solved));
}

double GaussianFit::log_evidence() const {
    return -chi_square_ / 2 - log_deviations_ -
           sum(size_, [&](size_t i) { return std::log(triangle_[i][i]); });
}

} // namespace jellium
