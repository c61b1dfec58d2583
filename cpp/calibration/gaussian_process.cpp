#include "calibration/gaussian_process.hpp"

#include "support/points.hpp"

namespace jellium {

double Smoothness::covariance(Place a, Place b) const {
    const double distance_squared = square((a.log_rs - b.log_rs) / rs_length) +
                                    square((a.zeta_squared - b.zeta_squared) / zeta_length);
    return square(size) * std::exp(-distance_squared / 2);
}

double Smoothness::variance_of(const WeightedSum& terms) const {
    double total = 0;
    for (const WeightedPlace& a : terms)
        for (const WeightedPlace& b : terms)
            total += a.weight * b.weight * covariance(a.place, b.place);
    return total;
}

double Prediction::log_density(double value) const {
    return -(square(value - mean) / variance + std::log(variance)) / 2;
}

// Each value adds one row to Cholesky's factor.
void GaussianProcess::add(Place place, double value, double deviation) {
    Field row = over_factor(covariances_with({{place, 1}}));
    const double left = std::max(square(smoothness_.size) - dot(row, row), 0.0);
    const Prediction expected{dot(row, whitened_), left + square(deviation)};
    row.push_back(std::sqrt(expected.variance));

    log_evidence_ += expected.log_density(value);
    whitened_.push_back((value - expected.mean) / row.back());
    places_.push_back(place), values_.push_back(value), factor_.push_back(std::move(row));
}

Prediction GaussianProcess::predict(const WeightedSum& terms) const {
    const Field row = over_factor(covariances_with(terms));
    return {dot(row, whitened_), std::max(smoothness_.variance_of(terms) - dot(row, row), 0.0)};
}

Field GaussianProcess::influences(const WeightedSum& terms) const {
    return over_transposed_factor(over_factor(covariances_with(terms)));
}

// With the values' covariance K, the variance is 1 / (K^-1)_ii, and the value exceeds the mean by
// (K^-1 y)_i times that variance.
Prediction GaussianProcess::predict_from_others(size_t index) const {
    const Field column =
        over_factor(tabulate(places_.size(), [=](size_t i) { return double(i == index); }));
    const double variance = 1 / dot(column, column);
    return {values_[index] - variance * dot(column, whitened_), variance};
}

Field GaussianProcess::over_factor(Field x) const {
    for (size_t i = 0; i < x.size(); ++i)
        x[i] = (x[i] - dot(In(x).first(i), factor_[i])) / factor_[i][i];
    return x;
}

Field GaussianProcess::over_transposed_factor(Field x) const {
    for (size_t i = x.size(); i-- > 0;) {
        x[i] /= factor_[i][i];
        add_multiple(Out(x).first(i), -x[i], factor_[i]);
    }
    return x;
}

Field GaussianProcess::covariances_with(const WeightedSum& terms) const {
    Field found(places_.size(), 0.0);
    checkpoint(found.size() * found.size());
    for (const auto& [place, weight] : terms)
        for (size_t i = 0; i < found.size(); ++i)
            found[i] += weight * smoothness_.covariance(place, places_[i]);
    return found;
}

} // namespace jellium
