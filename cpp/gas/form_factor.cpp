#include "gas/form_factor.hpp"

#include <array>

#include "numerics/points.hpp"
#include "support/failure.hpp"

namespace jellium {
namespace {

// The samples span these k rs, with so many to a factor of e. A power law is read over that factor.
constexpr double first_sample = 1e-9, last_sample = 1e7;
constexpr size_t per_e_fold = 32;
// Below this fraction of its largest value, f may be all rounding, as 1 - exp(-x) is.
constexpr double trusted = 1e-10;
// How near a power must come to a whole number, or to zero at large k.
constexpr double power_tolerance = 0.02;
// A power that has changed by this much marks a length of the interaction.
constexpr double bend = 0.3;
constexpr double roughest = 3e-4;

// The polynomial through eight values a `stride` apart, at t of those steps from the first.
double interpolated(const double* values, size_t stride, double t) {
    constexpr std::array<double, 8> weights{1, -7, 21, -35, 35, -21, 7, -1};
    double above = 0, below = 0;
    for (size_t i = 0; i < weights.size(); ++i) {
        if (t == double(i)) return values[i * stride];
        const double weight = weights[i] / (t - double(i));
        above += weight * values[i * stride];
        below += weight;
    }
    return above / below;
}

} // namespace

Field FormFactor::wavenumbers(double rs) {
    const auto count = size_t(std::log(last_sample / first_sample) * per_e_fold);
    return geometric_points(first_sample / rs, last_sample / rs, count);
}

FormFactor::FormFactor(std::string called, Field at, Field values)
    : name(std::move(called)), k(std::move(at)), f(std::move(values)) {
    if (k.size() < 8 * per_e_fold || f.size() != k.size() ||
        !(0 < k.front() && k.front() < k.back()))
        throw std::invalid_argument("the samples of the form factor are too few, or out of order");
    log_step_ = std::log(k.back() / k.front()) / double(k.size() - 1);
    const auto least = size_t(std::ranges::min_element(f) - f.begin());
    if (f[least] < -1e-14 * largest_size(f)) // more than rounding
        refuse("the form factor must not be negative, but it is %.6g at k = %.6g/bohr", f[least],
               k[least]);
    if (!(largest_size(f) > 0)) throw std::invalid_argument("the form factor is zero at every k");
    for (double& value : f) value = std::max(value, 0.0);
    find_large_k();
    find_small_k();
    check_smooth();
}

double FormFactor::local_power(size_t first) const {
    return std::log(f[first + per_e_fold] / f[first]) / (per_e_fold * log_step_);
}

void FormFactor::find_large_k() {
    const size_t last = f.size() - 1 - per_e_fold;
    const double negligible = trusted * largest_size(f);
    const bool dies_out = !(std::min(f[last], f.back()) > negligible);
    last_power_ = dies_out ? -INFINITY : local_power(last);
    if (last_power_ > power_tolerance)
        refuse(
            "the form factor must not grow at large k, but it goes as k^%.2g at k = %.3g/bohr. It "
            "is v(k) over the Coulomb v(k)",
            last_power_, k.back());
    if (last_power_ > -power_tolerance) last_power_ = 0;
    contact = last_power_ == 0 ? f.back() : 0;

    // The last place at which it is sizeable, and its power is still changing.
    size_t i = last - per_e_fold;
    const double sizeable = 0.03 * largest_size(f);
    while (i > 0 && !(f[i] > sizeable &&
                      !(std::abs(local_power(i + per_e_fold) - local_power(i)) < bend / 2)))
        --i;
    highest = k[i + per_e_fold / 2];
}

void FormFactor::find_small_k() {
    const size_t end = f.size() - per_e_fold - 1;
    const double negligible = trusted * largest_size(f);
    while (first_trusted_ < end && !(f[first_trusted_] > negligible)) ++first_trusted_;
    const double found = local_power(first_trusted_);
    if (found < -power_tolerance)
        refuse(
            "the form factor must not grow at small k, but it goes as k^%.2g at k = %.3g/bohr. It "
            "is v(k) over the Coulomb v(k)",
            found, k[first_trusted_]);
    if (!(std::abs(found - std::round(found)) < power_tolerance))
        refuse("the form factor must start as a whole power of k, such as 1 or k, but it goes as "
               "k^%.3g at k = %.3g/bohr",
               found, k[first_trusted_]);
    power = int(std::lround(found));

    size_t i = first_trusted_;
    while (i < end && std::abs(local_power(i) - power) < bend) ++i;
    lowest = k[i];
}

// Every other sample must predict those between them.
void FormFactor::check_smooth() {
    double worst = 0, place = 0;
    for (size_t i = 7; i + 7 < f.size(); ++i) {
        const double miss = std::abs(interpolated(&f[i - 7], 2, 3.5) - f[i]);
        if (miss > worst) worst = miss, place = k[i];
    }
    roughness = worst / largest_size(f);
    if (roughness > roughest)
        refuse("the form factor must be smooth, but it has a jump, a kink or noise near k = "
               "%.3g/bohr. If it joins a table, use a spline",
               place);
}

double FormFactor::operator()(double at) const {
    if (at <= k[first_trusted_]) return f[first_trusted_] * std::pow(at / k[first_trusted_], power);
    if (at >= k.back()) return f.back() * std::pow(at / k.back(), last_power_);
    const double place = std::log(at / k.front()) / log_step_;
    const size_t first = std::min(size_t(std::max(place - 3, 0.0)), f.size() - 8);
    return std::max(interpolated(&f[first], 1, place - double(first)), 0.0);
}

} // namespace jellium
