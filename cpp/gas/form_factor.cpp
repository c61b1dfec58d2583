#include "gas/form_factor.hpp"

#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// Three ranges of k rs. A function is sampled over the first. The second holds all but a percent or
// so of the energy, and a fault there is the user's to mend. No power law can stand in for the
// core.
constexpr double first_sample = 1e-9, last_sample = 1e7;
constexpr double first_felt = 0.05, last_felt = 20;
constexpr double first_of_core = 0.5, last_of_core = 2;

// Samples to a factor of e in k, and those over which a local power is read.
constexpr size_t per_e_fold = 32, span = 8;
// A power law may start this many samples short of the last good one, if it fits better there.
constexpr size_t back_off = 3 * per_e_fold;

// Below this fraction of its largest value, f is as good as zero.
constexpr double negligible = 1e-10;
// Samples that scatter by this much of their size are noise, if half of the next `noise_run` do. A
// kink or a jump disturbs only nine.
constexpr double noisy = 1e-3;
constexpr size_t noise_run = 24;
// Of its largest value: the most that f may scatter where it is felt.
constexpr double roughest = 3e-4;

// How near a power must come to a whole number, or to zero at large k.
constexpr double power_tolerance = 0.02;
// A power that has changed by this much marks a length of the interaction.
constexpr double bend = 0.3;

constexpr const char* table_advice =
    "If it interpolates a table, it is being extrapolated: pass the table (k, f) itself";

} // namespace

Field FormFactorSamples::wavenumbers(double lowest_rs, double highest_rs) {
    const double first = std::floor(std::log(first_sample / highest_rs) * per_e_fold);
    const double last = std::ceil(std::log(last_sample / lowest_rs) * per_e_fold);
    Field k;
    for (double n = first; n <= last; ++n) k.push_back(std::exp(n / per_e_fold));
    return k;
}

FormFactor::FormFactor(std::string called, FormFactorSamples given, double rs)
    : name(std::move(called)), samples(std::move(given)), rs_(rs) {
    const In k = samples.k, f = samples.f;
    if (k.size() < 8 * per_e_fold || f.size() != k.size() || samples.errors.size() != k.size() ||
        !(0 < k.front() && k.front() * rs < first_felt / 100 && k.back() * rs > 100 * last_felt))
        throw std::invalid_argument("the samples of the form factor are too few, or out of order");
    log_step_ = std::log(k.back() / k.front()) / double(k.size() - 1);
    if (!(std::abs(log_step_ * per_e_fold - 1) < 0.1))
        throw std::invalid_argument("the samples of the form factor are not spaced as ours are");

    largest = 0; // for now, where it is felt
    for (size_t i = sample_at(first_felt); i <= sample_at(last_felt); ++i)
        if (std::isfinite(f[i])) largest = std::max(largest, f[i]);
    small_ = {0, nullptr}, large_ = {k.size() - 1, nullptr};
    const End below = good_samples(sample_at(1), sample_at(first_sample));
    large_ = good_samples(sample_at(1), sample_at(last_sample));
    small_ = below;

    require_good_core();
    join_small_k();
    join_large_k();
    largest = largest_size(f.subspan(small_.join, large_.join + 1 - small_.join));
    if (!(largest > 0)) throw std::invalid_argument("the form factor is zero at every k");
    require_smooth();
    find_lengths();
}

size_t FormFactor::sample_at(double k_rs) const {
    const double place = std::log(k_rs / rs_ / samples.k.front()) / log_step_;
    return size_t(std::clamp(std::round(place), 0.0, double(samples.k.size() - 1)));
}

// How far a sample lies from the polynomial through its eight good neighbours.
double FormFactor::scatter(size_t i) const {
    const double* f = &samples.f[std::clamp(i, small_.last_good + 4, large_.last_good - 4)];
    const double predicted =
        56 * (f[-1] + f[1]) - 28 * (f[-2] + f[2]) + 8 * (f[-3] + f[3]) - (f[-4] + f[4]);
    return std::abs(f[0] - predicted * (1.0 / 70));
}

double FormFactor::relative_scatter(size_t i) const {
    const double size = scatter(i);
    return size == 0 ? 0 : size / std::abs(samples.f[i]);
}

double FormFactor::local_power(size_t first, size_t last) const {
    return std::log(samples.f[last] / samples.f[first]) / (double(last - first) * log_step_);
}

// It passes through zero wherever the power turns, so the two spans before count a little too.
double FormFactor::power_change_below(size_t i) const {
    double most = 0, weight = 1;
    for (size_t last = i; last + 2 * span >= i && last >= small_.last_good + 2 * span;
         last -= span) {
        const double change =
            local_power(last - span, last) - local_power(last - 2 * span, last - span);
        most = std::max(most, weight * std::abs(change) / (span * log_step_));
        weight /= 4;
    }
    return most;
}

// From `start` towards `stop`.
FormFactor::End FormFactor::good_samples(size_t start, size_t stop) const {
    const In f = samples.f;
    const auto steps_to_stop = [&](size_t i) { return stop > i ? stop - i : i - stop; };
    const auto outward = [&](size_t i, size_t steps) {
        return stop > start ? i + steps : i - steps;
    };
    const auto is_noise = [&](size_t i) {
        if (!(relative_scatter(i) > noisy)) return false;
        size_t count = 0;
        for (size_t n = 0; n < std::min(noise_run, steps_to_stop(i)); ++n)
            count += relative_scatter(outward(i, n)) > noisy;
        return 2 * count >= noise_run;
    };
    for (size_t i = start, good = start;; good = std::exchange(i, outward(i, 1))) {
        const double k = samples.k[i];
        const bool felt = k * rs_ > first_felt && k * rs_ < last_felt;
        if (felt && std::isnan(f[i]))
            refuse("the form factor is not finite at k = %.6g/bohr: it is nan. %s", k,
                   table_advice);
        if (felt && f[i] < -negligible * largest)
            refuse("the form factor must not be negative, but it is %.6g at k = %.6g/bohr. %s",
                   f[i], k, table_advice);
        if (!std::isfinite(f[i])) return {good, "it ends, is not finite or raises an error"};
        // One that has died away in the core may still be large further out.
        if (!(felt && f[i] <= negligible * largest)) {
            if (f[i] < 0) return {good, "it turns negative"};
            if (is_noise(i) && !(felt && scatter(i) < roughest * largest))
                return {good, "it is not smooth, as when a formula loses its digits"};
        }
        if (i == stop) return {i, nullptr};
    }
}

void FormFactor::require_good_core() const {
    const bool small_is_bad = small_.last_good > sample_at(first_of_core);
    if (!small_is_bad && large_.last_good >= sample_at(last_of_core)) return;
    const End& end = small_is_bad ? small_ : large_;
    refuse(
        "the form factor must be known from k = %.3g to %.3g/bohr at rs = %g, but at k = %.3g %s",
        first_of_core / rs_, last_of_core / rs_, rs_, samples.k[end.last_good], end.fault);
}

// Where it follows a whole power best. A guard such as k + 1e-8 spoils that at the very end.
void FormFactor::join_small_k() {
    const auto own_power = [&](size_t i) { return local_power(i, i + span); };
    const auto miss = [&](size_t i) {
        const double found = own_power(i);
        return std::abs(found - std::max(std::round(found), 0.0)) + relative_scatter(i);
    };
    const size_t innermost = std::max(sample_at(first_felt), small_.last_good);
    size_t i = small_.last_good;
    while (i <= innermost && !(miss(i) < power_tolerance)) ++i;
    if (i <= innermost) {
        for (size_t j = i, last = std::min(i + back_off, innermost); j <= last; ++j)
            if (miss(j) < miss(i) / 2) i = j;
    } else { // a table may end before its power has settled
        i = small_.last_good;
        while (i < innermost && !(samples.f[i] > 0)) ++i;
    }
    small_.join = i;
    if (!(samples.f[i] > 0)) { // it rises from zero faster than any power
        power = 2;
        small_.power = INFINITY;
        return;
    }
    const double found = own_power(i), k = samples.k[i];
    small_.power = power = int(std::clamp(std::round(found), 0.0, 100.0));
    // What is left of the power should fall as k does.
    const double ratio = std::exp(span * log_step_), next = own_power(i + span) - power;
    small_.slope = (found - power) * span * log_step_ / (ratio - 1);
    small_.power_error =
        std::abs(next - ratio * (found - power)) / (ratio - 1) + scatter(i) / samples.f[i];
    if (miss(i) < power_tolerance + 2 * std::abs(next + power - found) / (ratio - 1)) return;
    if (found < 0)
        refuse("the form factor must not grow at small k, but it goes as k^%.2g at k = %.3g/bohr. "
               "It is v(k) over the Coulomb v(k), and a table must reach the k where it levels off",
               found, k);
    refuse("the form factor must start as a whole power of k, such as 1 or k, but it goes as "
           "k^%.3g at k = %.3g/bohr",
           found, k);
}

// Where its power is steadiest, before any final growth such as that of a spline past its table.
void FormFactor::join_large_k() {
    const In f = samples.f;
    const size_t last = large_.last_good, core = sample_at(last_of_core);
    const auto own_power = [&](size_t i) { return local_power(i - span, i); };
    contact = 0;
    if (!(std::max(f[last], f[last - span]) > negligible * largest)) {
        large_.join = last;
        large_.power = -INFINITY;
        return;
    }
    size_t i = last;
    const auto levels_off = [&](size_t j) {
        const double earlier = own_power(j - span);
        return own_power(j) < std::max(power_tolerance, 0.8 * earlier);
    };
    while (i >= core && !levels_off(i)) --i;
    const bool grows_where_felt = i < last && i < sample_at(last_felt);
    if (grows_where_felt && i >= core && f[last] - f[i] < samples.errors[last] + samples.errors[i])
        large_.last_good = i; // it is level within its noise
    else if (grows_where_felt && f[last] < 1 && last + 1 < f.size() && std::isinf(f[last + 1]))
        return rise_to_one();
    else if (grows_where_felt)
        refuse("the form factor must not grow at large k, but it goes as k^%.2g at k = %.3g/bohr. "
               "It is v(k) over the Coulomb v(k). %s",
               own_power(last), samples.k[last], table_advice);
    else if (i < last)
        large_.last_good = i, large_.fault = "it starts to grow";

    // The energy feels an error in f as 1/k^2 or less.
    const auto cost = [&](size_t j) {
        return f[j] > 0 ? (power_change_below(j) + relative_scatter(j)) / square(samples.k[j])
                        : INFINITY;
    };
    if (large_.fault)
        for (size_t j = i, first = std::max(i - back_off, core); j >= first; --j)
            if (cost(j) < cost(i) / 2) i = j;
    large_.join = i;
    large_.power = !(f[i] > 0) ? -INFINITY : own_power(i) < -power_tolerance ? own_power(i) : 0;
    if (!(f[i] > 0)) return;
    large_.power_error = std::abs(own_power(i) - large_.power);
    // One that closes in on a whole number, as a gate's does, has little left to change.
    const auto left = [&](size_t j) { return std::abs(own_power(j) - std::round(own_power(i))); };
    const bool settles = left(i) < left(i - span) / 3 && left(i - span) < left(i - 2 * span) / 2;
    if (settles) large_.power_error += left(i);
    large_.power_change = settles ? 0 : power_change_below(i);
    large_.last_good = std::max(i, large_.last_good - 2); // one may be half overflowed
    if (large_.power == 0) contact = f[i];
}

// Nothing screens the shortest distances, so one over a dielectric function returns to 1. A table
// may end long before it has.
void FormFactor::rise_to_one() {
    const size_t last = large_.join = large_.last_good;
    large_.power = -local_power(last - 1, last) / (1 - samples.f[last]);
    large_.power = std::min(large_.power, -power_tolerance);
    rises_to_one_ = true;
    contact = 1;
}

void FormFactor::require_smooth() const {
    size_t worst = std::max(sample_at(first_felt), small_.join);
    for (size_t i = worst; i + 4 <= std::min(sample_at(last_felt), large_.join); ++i)
        if (scatter(i) > scatter(worst)) worst = i;
    if (scatter(worst) > roughest * largest)
        refuse("the form factor must be smooth, but it has a jump, a kink or noise near k = "
               "%.3g/bohr. If it joins the rows of a table, pass the table (k, f) itself",
               samples.k[worst]);
}

void FormFactor::find_lengths() {
    const In k = samples.k, f = samples.f;
    const auto over_e_fold = [&](size_t first) {
        return std::log(at_sample(first + per_e_fold) / at_sample(first)) /
               (per_e_fold * log_step_);
    };
    size_t i = small_.join;
    while (i < large_.join && !(f[i] > negligible * largest)) ++i;
    while (i < large_.join && std::abs(over_e_fold(i) - power) < bend) ++i;
    lowest = k[i];

    // The last place at which it is sizeable, and its power is still changing.
    const double sizeable = 0.03 * largest;
    const auto bends = [&](size_t j) {
        return !(std::abs(over_e_fold(j + per_e_fold) - over_e_fold(j)) < bend / 2);
    };
    i = std::min(rises_to_one_ ? k.size() : large_.join, k.size() - 1 - per_e_fold);
    while (i > small_.join && !(f[i] > sizeable && bends(i))) --i;
    highest = k[i + per_e_fold / 2];
}

double FormFactor::at_sample(size_t i) const {
    if (i >= small_.join && i <= large_.join) return std::max(samples.f[i], 0.0);
    const size_t last = samples.k.size() - 1;
    return (*this)(i <= last ? samples.k[i]
                             : samples.k[last] * std::exp(double(i - last) * log_step_));
}

double FormFactor::uncertainty(size_t i) const {
    if (i >= small_.join && i <= large_.join) return scatter(i) + samples.errors[i];
    const End& end = i < small_.join ? small_ : large_;
    const double continued = (*this)(samples.k[i]);
    if (rises_to_one_ && i > large_.join) // half of the rise is in doubt
        return (continued - samples.f[large_.join]) / 2 + samples.errors[large_.join];

    // Below the join, the power settles as k does. Above it, it may go on changing as fast as a
    // Gaussian's.
    const double e_folds = std::abs(double(i) - double(end.join)) * log_step_;
    const double drift = i < end.join
                             ? 2 * end.power_error * std::min(e_folds, 1.0)
                             : end.power_error * e_folds +
                                   end.power_change * (std::expm1(2 * e_folds) - 2 * e_folds) / 2;
    const bool good = i >= small_.last_good && i <= large_.last_good;
    return std::max(continued * std::min(drift, 1.0),
                    good ? std::abs(samples.f[i] - continued) : 0);
}

std::string FormFactor::limits() const {
    std::string text = "its samples scatter, or its table is coarse";
    for (const End* end : {&small_, &large_}) {
        const double k = samples.k[end->last_good];
        if (end->fault && k * rs_ > first_felt / 100 && k * rs_ < 100 * last_felt)
            text += formatted("; %s k = %.3g/bohr %s, so it is extrapolated",
                              end == &small_ ? "below" : "above", k, end->fault);
    }
    return text;
}

} // namespace jellium
