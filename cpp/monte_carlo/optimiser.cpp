#include "monte_carlo/optimiser.hpp"

#include <numeric>

#include "linear_algebra/cholesky.hpp"
#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// These affect how near the least energy a run comes, and how fast. `python bench/monte_carlo.py
// optimiser` measures that.

// The share of Newton's step that is taken. A chain cannot resolve the fastest shapes, so their
// curvature comes out several times too small.
constexpr double step_share = 0.4;
// Nor can a chain follow the slowest shapes within a step. So each gains the curvature of a shape
// that relaxes by this share in that time.
constexpr double for_slow_shapes = 0.3;
// Near a node the curvature of the backflow comes out too large, so the backflow creeps. A step
// therefore repeats a share of the last one. That adds noise, so the share is halved at this
// variance of the cell's energy, and only a dense gas has all of it.
constexpr double most_momentum = 0.6, noisy_variance = 2;
// The ridge is a share of each parameter's own curvature, for shapes that nearly cancel. It also
// has a floor, for shapes that hardly any sample reaches, as in an empty core. The floor goes as
// the variance of the energy over the square of the parameter's scale, which bounds the noise of a
// step.
constexpr double ridge_share = 0.005, ridge_floor = 0.002;
// The curvature is a mean over this share of the steps so far, and at first over all of them.
constexpr double memory_share = 0.3, least_memory = 4;
// In mean deviations from the median. The local energy diverges at a node.
constexpr double largest_deviation = 10;
// The most that a step may spread ln Psi, and the most of its scale that it may move a parameter.
constexpr double largest_spread = 0.3, largest_move = 0.3;
// Of the steps so far: the later ones, which are averaged.
constexpr double averaged_share = 0.5;

using Complex = std::complex<double>;
using Deviations = std::vector<std::vector<Complex>>; // at each twist, and for each sample

void take_off_mean(std::vector<Complex>& values) {
    const Complex total = std::accumulate(values.begin(), values.end(), Complex());
    for (Complex& value : values) value -= total / double(values.size());
}

double mean_square(const Deviations& deviations) {
    double total = 0;
    for (const auto& at_twist : deviations)
        for (const Complex deviation : at_twist)
            total += std::norm(deviation) / double(deviations.size() * at_twist.size());
    return total;
}

// Of the energies from their mean at each twist, once those far out are cut.
Deviations cut_deviations(const std::vector<Samples>& twists) {
    Deviations all;
    Field sizes;
    for (const Samples& samples : twists) {
        const auto& energies = samples.energies;
        const double centre =
            median(tabulate(energies.size(), [&](size_t i) { return energies[i].real(); }));
        all.push_back(energies);
        for (Complex& energy : all.back()) sizes.push_back(std::abs(energy -= centre));
    }
    const double cut = largest_deviation * mean(sizes);
    for (std::vector<Complex>& deviations : all) {
        for (Complex& deviation : deviations)
            if (const double size = std::abs(deviation); size > cut) deviation *= cut / size;
        take_off_mean(deviations);
    }
    return all;
}

// Half of the gradient of the energy.
Field slope_from(const std::vector<Samples>& twists, const Deviations& energies) {
    Field slope(twists[0].derivatives[0].size(), 0.0);
    for (size_t t = 0; t < twists.size(); ++t) {
        Field sums(slope.size(), 0.0);
        for (size_t i = 0; i < energies[t].size(); ++i) {
            const Complex energy = energies[t][i];
            const LogDerivatives& O = twists[t].derivatives[i];
            for (size_t p = 0; p < slope.size(); ++p)
                sums[p] += O[p].real() * energy.real() + O[p].imag() * energy.imag();
        }
        for (const auto& [p, total] : twists[t].energy_slopes) sums[p] = total / 2;
        add_multiple(slope, 1 / double(twists.size() * energies[t].size()), sums);
    }
    return slope;
}

// The standard deviation of what a step adds to ln Psi.
double spread_of(In step, const std::vector<Samples>& twists) {
    Deviations changes;
    for (const Samples& samples : twists) {
        std::vector<Complex>& at_twist = changes.emplace_back();
        for (const LogDerivatives& O : samples.derivatives)
            at_twist.push_back(std::inner_product(step.begin(), step.end(), O.begin(), Complex()));
        take_off_mean(at_twist);
    }
    return std::sqrt(mean_square(changes));
}

std::vector<LogDerivatives> changes_along_chains(const Samples& samples) {
    std::vector<LogDerivatives> changes;
    for (size_t i = 0; i < samples.derivatives.size(); ++i) {
        if (i % samples.per_chain == 0) continue;
        LogDerivatives& change = changes.emplace_back(samples.derivatives[i]);
        for (size_t p = 0; p < change.size(); ++p) change[p] -= samples.derivatives[i - 1][p];
    }
    return changes;
}

std::vector<LogDerivatives> deviations_from_mean(const Samples& samples) {
    std::vector<LogDerivatives> deviations = samples.derivatives;
    for (size_t p = 0; p < deviations[0].size(); ++p) {
        Complex centre = 0;
        for (const LogDerivatives& O : deviations) centre += O[p] / double(deviations.size());
        for (LogDerivatives& O : deviations) O[p] -= centre;
    }
    return deviations;
}

// Adds `weight` times the mean of Re x* x^T to the upper triangle of the `total`.
void add_covariance(const std::vector<LogDerivatives>& vectors, double weight, Matrix& total) {
    Matrix parts(2 * vectors.size(), total.width());
    for (size_t i = 0; i < vectors.size(); ++i)
        for (size_t p = 0; p < vectors[i].size(); ++p)
            parts[2 * i][p] = vectors[i][p].real(), parts[2 * i + 1][p] = vectors[i][p].imag();
    add_weighted_product(parts, Field(parts.rows(), weight / double(vectors.size())), parts, total,
                         0, 0);
}

} // namespace

Optimiser::Optimiser(const std::vector<GuideParameter>& parameters, std::function<bool(In)> admits)
    : admits_(std::move(admits)), path_(1),
      curvature_(Matrix::padded(parameters.size()), parameters.size()) {
    for (const GuideParameter& parameter : parameters)
        path_[0].values.push_back(parameter.start), scales_.push_back(parameter.scale);
}

void Optimiser::step(const std::vector<Samples>& twists) {
    const Deviations energies = cut_deviations(twists);
    path_.back().slope = slope_from(twists, energies);
    update_curvature(twists, mean_square(energies));
    Field step = newton_step(path_.back().slope);
    for (double& part : step) part *= step_share;
    if (steps() > 0) {
        const double momentum = most_momentum / (1 + variance_ / noisy_variance);
        const In before = path_[steps() - 1].values;
        for (size_t p = 0; p < step.size(); ++p) step[p] += momentum * (values()[p] - before[p]);
    }
    shorten(step, twists);
    add_multiple(step, 1, values());
    path_.push_back({std::move(step)});
}

// In a time t, diffusion changes O by 2 t |grad O|^2 in the mean square.
void Optimiser::update_curvature(const std::vector<Samples>& twists, double variance) {
    const size_t count = scales_.size();
    const double memory =
        std::max(memory_share * double(path_.size()), std::min(double(path_.size()), least_memory));
    for (size_t p = 0; p < count; ++p)
        for (double& element : curvature_.row(p)) element *= 1 - 1 / memory;
    for (const Samples& samples : twists) {
        const double weight = 1 / (memory * double(twists.size()));
        const double duration = samples.time_between * double(samples.per_chain);
        add_covariance(changes_along_chains(samples), weight / (2 * samples.time_between),
                       curvature_);
        add_covariance(deviations_from_mean(samples), weight * for_slow_shapes / duration,
                       curvature_);
    }
    variance_ += (variance - variance_) / memory;

    factor_ = curvature_;
    for (size_t p = 0; p < count; ++p)
        factor_[p][p] +=
            ridge_share * curvature_[p][p] + ridge_floor * variance_ / square(scales_[p]);
    for (size_t p = count; p < factor_.rows(); ++p) factor_[p][p] = 1; // the padding
    if (!factorise(factor_))
        throw NotConverged(
            "the trial wave function has a local energy that is not finite. Try another seed");
}

Field Optimiser::newton_step(In slope) const {
    Field step(factor_.rows(), 0.0);
    add_multiple(Out(step).first(slope.size()), -1, slope);
    solve_factorised(factor_, step);
    step.resize(slope.size());
    return step;
}

void Optimiser::shorten(Out step, const std::vector<Samples>& twists) const {
    double excess = std::max(spread_of(step, twists) / largest_spread, 1.0);
    for (size_t p = 0; p < step.size(); ++p)
        excess = std::max(excess, std::abs(step[p]) / (largest_move * scales_[p]));

    // A step goes at most half of the way to a factor's limits.
    const auto is_admitted = [&] {
        Field beyond = copied(values());
        add_multiple(beyond, 2 / excess, step);
        return admits_(beyond);
    };
    while (std::isfinite(excess) && !is_admitted()) excess *= 2;
    for (double& part : step) part /= excess;
}

std::span<const Optimiser::Point> Optimiser::later_steps() const {
    const auto count = size_t(std::ceil(averaged_share * double(steps())));
    return std::span(path_).first(steps()).last(count);
}

Field Optimiser::best() const {
    const size_t count = later_steps().size();
    Field found(scales_.size(), 0.0);
    for (const Point& point : std::span(path_).last(count))
        add_multiple(found, 1 / double(count), point.values);
    return found;
}

// A slope g is worth g . H^-1 g. The mean of the later slopes is that of the best guide, up to a
// noise that their scatter gives.
double Optimiser::possible_gain() const {
    const auto later = later_steps();
    const double count = double(later.size());
    const auto worth = [&](In slope) { return -dot(slope, newton_step(slope)); };
    Field mean_slope(scales_.size(), 0.0);
    double mean_worth = 0;
    for (const Point& point : later) {
        add_multiple(mean_slope, 1 / count, point.slope);
        mean_worth += worth(point.slope) / count;
    }
    return worth(mean_slope) + (mean_worth - worth(mean_slope)) / (count - 1);
}

} // namespace jellium
