#include "interpolation/smoothing.hpp"

#include "support/interrupt.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

constexpr size_t spline_degree = 5;
// The third differences that are tried, over the largest y.
constexpr double stiffest = 1e-7, loosest = 1, stiffness_ratio = 2;

} // namespace

SmoothingSpline::SmoothingSpline(In x, In y, In noise, double knot_spacing)
    : first_(x.front()), width_(x.back() - x.front()),
      intervals_(size_t(std::ceil(width_ / knot_spacing))), fit_(intervals_ + spline_degree) {
    const size_t size = intervals_ + spline_degree;
    GaussianFit data(size);
    for (size_t i = 0; i < x.size(); ++i) {
        checkpoint(size);
        data.add(basis_at(x[i]), y[i], noise[i]);
    }

    double best_evidence = -INFINITY;
    for (const double allowed : geometric_edges(stiffest, loosest, stiffness_ratio)) {
        GaussianFit trial = data;
        for (size_t n = 0; n + 3 < size; ++n) {
            Field third_difference(size, 0.0);
            std::ranges::copy(Field{1, -3, 3, -1}, &third_difference[n]);
            trial.add(third_difference, 0, allowed * largest_size(y));
        }
        if (const double evidence = trial.log_evidence(); evidence > best_evidence)
            best_evidence = evidence, fit_ = std::move(trial);
    }
    coefficients_ = fit_.coefficients();
}

// The B-splines, by Cox and de Boor's recurrence.
Field SmoothingSpline::basis_at(double x) const {
    const double place = (x - first_) / width_ * double(intervals_);
    const double interval = std::clamp(std::floor(place), 0.0, double(intervals_ - 1));
    const double t = place - interval;
    Field basis(intervals_ + spline_degree, 0.0);
    double* const own = &basis[size_t(interval)];
    own[0] = 1;
    for (size_t degree = 1; degree <= spline_degree; ++degree)
        for (size_t j = degree + 1; j-- > 0;) {
            const double from_left = j > 0 ? (t + double(degree - j)) * own[j - 1] : 0;
            own[j] = (from_left + (double(j + 1) - t) * own[j]) / double(degree);
        }
    return basis;
}

double SmoothingSpline::operator()(double x) const { return dot(basis_at(x), coefficients_); }

double SmoothingSpline::deviation(double x) const { return fit_.deviation(basis_at(x)); }

} // namespace jellium
