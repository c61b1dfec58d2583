// A form factor between its samples and beyond them, which is all that a solve's loops ask of it.
#include "gas/form_factor.hpp"

#include <array>

#include "support/logarithm.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// The polynomial through eight values, at t steps from the first, in Lagrange's form.
double through_eight(const double* values, double t) {
    constexpr std::array<double, 8> weights{-1, 7, -21, 35, -35, 21, -7, 1};
    constexpr double per_seven_factorial = 1.0 / 5040;
    double total = 0, product = 1;
#pragma GCC unroll 8
    for (size_t i = 0; i < weights.size(); ++i) {
        total = total * (t - double(i)) + weights[i] * values[i] * product;
        product *= t - double(i);
    }
    return total * per_seven_factorial;
}

} // namespace

// The `place` is the number of steps from the first sample to the wavenumber.
inline double FormFactor::value_at(double wavenumber, double place) const {
    const In k = samples.k, f = samples.f;
    if (wavenumber <= k[small_.join]) {
        const double x = wavenumber / k[small_.join];
        return std::max(f[small_.join], 0.0) * std::pow(x, small_.power) *
               std::exp(small_.slope * (x - 1));
    }
    if (wavenumber >= k[large_.join]) {
        const double fall = std::pow(wavenumber / k[large_.join], large_.power);
        return rises_to_one_ ? 1 / (1 + (1 / f[large_.join] - 1) * fall)
                             : std::max(f[large_.join], 0.0) * fall;
    }
    const int first = std::clamp(int(place) - 3, int(small_.join), int(large_.join) - 7);
    return std::max(through_eight(&f[size_t(first)], place - first), 0.0);
}

double FormFactor::operator()(double k) const {
    return value_at(k, std::log(k / samples.k.front()) / log_step_);
}

Field FormFactor::operator()(Field k) const {
    const Field places =
        tabulate(k.size(), [&, per_first = 1 / samples.k.front(), per_step = 1 / log_step_](
                               size_t j) { return log_one_plus(k[j] * per_first - 1) * per_step; });
    for (size_t j = 0; j < k.size(); ++j) k[j] = value_at(k[j], places[j]);
    return k;
}

} // namespace jellium
