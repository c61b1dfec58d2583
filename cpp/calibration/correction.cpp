#include "calibration/correction.hpp"

#include "gas/gaskell.hpp"
#include "linear_algebra/gaussian_fit.hpp"
#include "monte_carlo/plan.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// Near the most probable smoothness of our own runs of a layer, a gated layer and the bulk.
constexpr Smoothness usual_smoothness{.size = 0.01, .rs_length = 1.5, .zeta_length = 0.8};
// Another gas may have a larger or a rougher F, as one Fermi sea or a crystal has. So each of the
// three numbers may be one of these multiples, and the runs decide between them.
struct Multiple {
    double factor, probability;
};
constexpr Multiple size_multiples[] = {{1, 0.6}, {2, 0.3}, {4, 0.1}};
constexpr Multiple rs_length_multiples[] = {{1, 0.9}, {0.6, 0.09}, {0.35, 0.01}};
constexpr Multiple zeta_length_multiples[] = {{1, 0.9}, {0.5, 0.1}};
constexpr double negligible_probability = 1e-9;

// This share of what a run's allowance has more than rtol permits counts as a standard error too.
constexpr double excess_as_noise = 0.6;
// Of the differences that give the errors of derivatives, in ln rs and in zeta^2.
constexpr double difference_step = 0.02;

Field probabilities_from(Field logarithms) {
    const double largest = std::ranges::max(logarithms);
    for (double& value : logarithms) value = std::exp(value - largest);
    const double total = double(logarithms.size()) * mean(logarithms);
    for (double& value : logarithms) value /= total;
    return logarithms;
}

// The mean and the variance of a mixture.
template <class Predict> Prediction mixed(In probabilities, Predict predict) {
    double first_moment = 0, second_moment = 0;
    for (size_t n = 0; n < probabilities.size(); ++n)
        if (probabilities[n] > negligible_probability) {
            const Prediction own = predict(n);
            first_moment += probabilities[n] * own.mean;
            second_moment += probabilities[n] * (own.variance + square(own.mean));
        }
    return {first_moment, std::max(second_moment - square(first_moment), 0.0)};
}

} // namespace

EnergyScale::EnergyScale(In radii, In energies)
    : middle_(std::log(radii.front() * radii.back()) / 2) {
    // A narrow range hardly fixes the curvature, so a loose prior keeps that small.
    constexpr double misfit = 1e-3, largest_curvature = 0.3;
    GaussianFit fit(3);
    fit.add(Field{0, 0, 1}, 0, largest_curvature);
    for (size_t i = 0; i < radii.size(); ++i)
        fit.add(powers_at(radii[i]), std::log(std::abs(energies[i])), misfit);
    coefficients_ = fit.coefficients();

    const Field ratios =
        tabulate(radii.size(), [&](size_t i) { return std::abs(energies[i]) / (*this)(radii[i]); });
    coefficients_[0] += std::log(std::ranges::min(ratios));
}

Field EnergyScale::powers_at(double rs) const {
    const double x = std::log(rs) - middle_;
    return {1, x, x * x};
}

double EnergyScale::operator()(double rs) const {
    return std::exp(dot(coefficients_, powers_at(rs)));
}

double Uncertain::error() const { return standard_errors * standard_error + allowance; }

Correction::Correction(EnergyScale its_scale, bool cells_differ, double rtol)
    : scale(std::move(its_scale)), cells_differ_(cells_differ), rtol_(rtol) {
    for (const Multiple size : size_multiples)
        for (const Multiple rs : rs_length_multiples)
            for (const Multiple zeta : zeta_length_multiples) {
                processes_.emplace_back(
                    Smoothness{.size = size.factor * usual_smoothness.size,
                               .rs_length = rs.factor * usual_smoothness.rs_length,
                               .zeta_length = zeta.factor * usual_smoothness.zeta_length});
                log_priors_.push_back(
                    std::log(size.probability * rs.probability * zeta.probability));
            }
    probabilities_ = probabilities_from(log_priors_);
}

void Correction::add(const CalibrationRun& run) {
    const auto [place, unit] = energy_at(run.rs, square(run.zeta));
    const double excess = std::max(run.allowance - allowance_share * rtol_ * unit, 0.0);
    const double deviation =
        std::hypot(run.standard_error, cells_differ_ ? cell_scatter * run.correlation_energy : 0,
                   excess_as_noise * excess);
    for (GaussianProcess& process : processes_)
        process.add(place, (run.correlation_energy - run.theory) / unit, deviation / unit);
    probabilities_ = probabilities_from(tabulate(processes_.size(), [&](size_t n) {
        return log_priors_[n] + processes_[n].log_evidence();
    }));
    runs.push_back(run);
}

WeightedPlace Correction::energy_at(double rs, double zeta_squared, double weight) const {
    return {{std::log(rs), zeta_squared}, weight * scale(rs)};
}

Uncertain Correction::of_sum(const WeightedSum& terms, double doubt) const {
    const Prediction found =
        mixed(probabilities_, [&](size_t n) { return processes_[n].predict(terms); });

    // The biases of the walks do not average out. They are taken to be as smooth as F usually is,
    // and as large as the allowances of the runs that count here.
    const auto likeliest = std::ranges::max_element(probabilities_) - probabilities_.begin();
    const Field influences = processes_[size_t(likeliest)].influences(terms);
    double weighted = 0, weights = 1e-300;
    for (size_t i = 0; i < runs.size(); ++i) {
        weighted += std::abs(influences[i]) * runs[i].allowance / scale(runs[i].rs);
        weights += std::abs(influences[i]);
    }
    const double reach = std::sqrt(usual_smoothness.variance_of(terms)) / usual_smoothness.size;
    return {found.mean, std::sqrt(found.variance), (weighted / weights + doubt) * reach};
}

Uncertain Correction::at(double rs, double zeta) const {
    return of_sum({energy_at(rs, square(zeta))});
}

DerivativeErrors Correction::derivative_errors(const Gas& gas) const {
    constexpr double h = difference_step;
    const Space space = gas.ideal.space;
    const double rs = gas.rs, d = space.dimension, n = d / (space.shell(rs) * rs);
    const double doubt = FormFactorError(gas).absolute / scale(rs);
    // Of the energy and its first two derivatives in ln rs, each times its factor.
    const auto error_of = [&](double value, double first, double second) {
        const double polarisation = square(gas.ideal.zeta);
        return of_sum({energy_at(rs * std::exp(-h), polarisation, (second / h - first / 2) / h),
                       energy_at(rs, polarisation, value - 2 * second / (h * h)),
                       energy_at(rs * std::exp(h), polarisation, (second / h + first / 2) / h)},
                      doubt)
            .error();
    };
    // The inverse susceptibility is the energy's slope in zeta^2, over the ideal gas's.
    const double ideal_slope = gas.kinetic_energy() * (d + 2) / (d * d);
    const double slope_error =
        of_sum({energy_at(rs, h, 1 / (2 * h)), energy_at(rs, -h, -1 / (2 * h))}, doubt).error();
    return {.pressure = n * error_of(0, 1 / d, 0),
            .chemical_potential = error_of(1, -1 / d, 0),
            .inverse_compressibility = n * error_of(0, -1 / d, 1 / (d * d)),
            .inverse_susceptibility = gas.fermions() ? slope_error / ideal_slope : NAN};
}

Field Correction::surprises() const {
    Field found;
    for (size_t i = 0; i < runs.size(); ++i) {
        const double value = (runs[i].correlation_energy - runs[i].theory) / scale(runs[i].rs);
        // The run has no say in the smoothness either, or a bad run would explain itself away.
        std::vector<Prediction> predictions;
        Field logarithms = log_priors_;
        for (size_t n = 0; n < processes_.size(); ++n) {
            predictions.push_back(processes_[n].predict_from_others(i));
            logarithms[n] += processes_[n].log_evidence() - predictions[n].log_density(value);
        }
        const Prediction expected =
            mixed(probabilities_from(logarithms), [&](size_t n) { return predictions[n]; });
        found.push_back((value - expected.mean) / std::sqrt(expected.variance));
    }
    return found;
}

} // namespace jellium
