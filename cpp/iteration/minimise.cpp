#include "iteration/minimise.hpp"

#include "linear_algebra/jacobi.hpp"
#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

constexpr double difference_step = 1e-3;
// Relative to the energy: a curvature that the differences cannot tell from zero, and one that
// marks a saddle or a maximum.
constexpr double flat_curvature = 1e-5, saddle_curvature = -100 * flat_curvature;
// Likewise: the slope at which a search ends, and the most that a minimum may have.
constexpr double final_slope = 2e-6, steepest_minimum = 1e-4;
constexpr double first_trust_radius = 0.25, largest_trust_radius = 1, longest_polish = 0.3;
// Of the fall that the model predicts: the least for a step to be taken, for the trust radius to
// stay, and for it to grow.
constexpr double fall_to_accept = 0.15, fall_to_trust = 0.25, fall_to_grow = 0.75;
constexpr size_t most_search_steps = 100, most_polishes = 12;

// The energy to second order about a point, by central differences. Its slopes and its steps are
// along the axes of its curvature.
struct QuadraticModel {
    QuadraticModel(const EnergyOfParameters& energy_at, Field point, double its_energy,
                   const std::optional<Curvature>& known = {})
        : centre(std::move(point)), energy(its_energy) {
        const size_t n = centre.size();
        const auto shifted = [&](double sign, std::initializer_list<size_t> parameters) {
            Field x = centre;
            for (const size_t p : parameters) x[p] += sign * difference_step;
            return energy_at(x);
        };
        Field gradient(n), bends(n);
        for (size_t i = 0; i < n; ++i) {
            const double ahead = shifted(1, {i}), behind = shifted(-1, {i});
            gradient[i] = (ahead - behind) / (2 * difference_step);
            bends[i] = ahead - 2 * energy + behind;
        }
        if (known) {
            curvature = *known;
        } else {
            std::vector<Field> hessian(n, Field(n, 0.0));
            curvature.axes = hessian;
            for (size_t j = 0; j < n; ++j) {
                hessian[j][j] = bends[j], curvature.axes[j][j] = 1;
                for (size_t i = 0; i < j; ++i) {
                    const double ahead = shifted(1, {i, j}), behind = shifted(-1, {i, j});
                    hessian[i][j] = hessian[j][i] =
                        (ahead - 2 * energy + behind - bends[i] - bends[j]) / 2;
                }
            }
            diagonalise(hessian, curvature.axes, n);
            curvature.values =
                tabulate(n, [&](size_t i) { return hessian[i][i] / square(difference_step); });
        }
        for (const Field& axis : curvature.axes) slopes.push_back(dot(axis, gradient));
    }

    Field after(In step) const {
        Field x = centre;
        for (size_t i = 0; i < step.size(); ++i) add_multiple(x, step[i], curvature.axes[i]);
        return x;
    }

    double fall_over(In step) const {
        return -sum(step.size(), [&](size_t i) {
            return step[i] * (slopes[i] + curvature.values[i] * step[i] / 2);
        });
    }

    // The step that falls furthest within the radius is Newton's, with every curvature raised by
    // the least shift that makes the step fit. A flat direction counts as slightly curved, or the
    // differences' noise would send the step along it.
    Field step_within(double radius) const {
        constexpr size_t bisections = 50;
        Field curvatures = curvature.values;
        const double flat = flat_curvature * std::abs(energy);
        for (double& value : curvatures) value = std::abs(value) < flat ? flat : value;
        const auto step_with = [&](double shift) {
            return tabulate(slopes.size(),
                            [&](size_t i) { return -slopes[i] / (curvatures[i] + shift); });
        };
        const auto fits = [&](In step) { return dot(step, step) <= square(radius); };

        const double least = std::ranges::min(curvatures);
        if (least > 0 && fits(step_with(0))) return step_with(0);
        double low = std::max(-least, 0.0), high = low + std::sqrt(dot(slopes, slopes)) / radius;
        for (size_t n = 0; n < bisections; ++n) {
            const double middle = (low + high) / 2;
            (fits(step_with(middle)) ? high : low) = middle;
        }
        return step_with(high);
    }

    Field centre;
    double energy;
    Curvature curvature;
    Field slopes;
};

// There is none if the energy does not exist there, or is above the `highest` that would do.
std::optional<QuadraticModel> model_if_below(double highest, const EnergyOfParameters& energy,
                                             const Field& point) {
    try {
        if (const double found = energy(point); found < highest)
            return QuadraticModel(energy, point, found);
    } catch (const NotConverged&) {
    } catch (const std::invalid_argument&) {
    }
    return {};
}

} // namespace

Minimum search_minimum(const EnergyOfParameters& energy, In farthest) {
    const Field start(farthest.size(), 0.0);
    QuadraticModel here(energy, start, energy(start));
    const double size = here.energy == 0 ? 1 : std::abs(here.energy);
    double radius = first_trust_radius;
    for (size_t steps = 0; steps < most_search_steps; ++steps) {
        if (dot(here.slopes, here.slopes) < square(final_slope * size)) break;
        const Field step = here.step_within(radius);
        const double predicted = here.fall_over(step);
        if (!(here.energy - predicted < here.energy)) break;

        const auto next =
            model_if_below(here.energy - fall_to_accept * predicted, energy, here.after(step));
        const double fall = next ? (here.energy - next->energy) / predicted : 0;
        if (fall < fall_to_trust)
            radius /= 4;
        else if (fall > fall_to_grow && dot(step, step) > square(0.99 * radius))
            radius = std::min(2 * radius, largest_trust_radius);
        if (next) here = *next;
        for (size_t p = 0; p < farthest.size(); ++p)
            if (std::abs(here.centre[p]) > farthest[p]) return {here.centre, false};
    }
    return {here.centre, largest_size(here.slopes) <= steepest_minimum * size, here.curvature};
}

Minimum polish_minimum(const EnergyOfParameters& energy, Minimum start, double rtol) {
    Field x = std::move(start.parameters);
    for (size_t polishes = 0; polishes < most_polishes; ++polishes) {
        const QuadraticModel here(energy, x, energy(x), start.curvature);
        start.curvature = here.curvature;
        const double size = std::abs(here.energy);
        Field step(x.size(), 0.0);
        for (size_t i = 0; i < step.size(); ++i) {
            const double curvature = here.curvature.values[i], slope = here.slopes[i];
            if (curvature > flat_curvature * size)
                step[i] = -slope / curvature;
            else if (curvature < saddle_curvature * size ||
                     std::abs(slope) > steepest_minimum * size)
                return {x, false};
        }
        if (largest_size(step) > longest_polish) break;
        x = here.after(step);
        // That step leaves far less than it gained.
        if (-dot(here.slopes, step) <= 1e-3 * rtol * size) return {x, true};
    }
    return {x, false};
}

} // namespace jellium
