// The conjugate radial grids r_i = (i + 1/2) dr and k_j = (j + 1/2) dk, with dk = pi / (points dr).
// Neither holds the origin, where potentials and 1/k^2 diverge.
#pragma once

#include <array>
#include <compare>
#include <memory>

#include "transforms/fft.hpp"

namespace jellium {

// What defines a grid.
struct Shape {
    double range() const { return double(points) * dr; }
    // With the step halved `halvings` times and the range doubled `doublings` times.
    Shape refined(int halvings, int doublings) const;
    // Refined until its step is at most `step`, and its range at least `extent`.
    Shape covering(double step, double extent) const;
    auto operator<=>(const Shape&) const = default;

    size_t points;
    double dr;
};

// It, or a refusal if no Grid can have it.
Shape checked_shape(Shape shape);

// What depends on the number of points alone. Immutable.
struct GridPlan {
    explicit GridPlan(size_t points);

    Field end_weight;
    // Filon's weights, each divided by j + 1/2 (see transform.hpp).
    Field attenuation, cusp_weight;
    // (j + 1/2)^2, over the attenuation factor. That is 1 except at the far end, where integrands
    // vanish, and it makes the transforms to k and to r exact adjoints.
    Field shell;
    Fft fft;
    Field twiddle;
};

// Immutable, so that threads may share it.
struct Grid {
    static constexpr size_t fewest_points = 2 * Fft::shortest, most_points = size_t{1} << 22;
    // f'(0) dr from the first samples of f, exact for quartics.
    static constexpr std::array<double, 5> slope_stencil{-93.0 / 24, 229.0 / 24, -225.0 / 24,
                                                         111.0 / 24, -22.0 / 24};

    Grid(size_t points, double dr);

    // The integral over d^3r. A term that is not even in r needs the factor end_weight[i]. One that
    // ends early is asked for only its `count` of points.
    template <class Term> double integrate_r(Term term, size_t count = most_points) const {
        return 4 * pi * dr * dr * dr *
               sum(std::min(count, points), [&](size_t i) { return shell[i] * term(i); });
    }
    // The integral over d^3k / (2 pi)^3.
    template <class Term> double integrate_k(Term term, size_t count = most_points) const {
        return dk * dk * dk / (2 * pi * pi) *
               sum(std::min(count, points), [&](size_t j) { return shell[j] * term(j); });
    }
    double slope_at_origin(In f) const;
    // How many of the k_j lie below `wavenumber`.
    size_t points_below(double wavenumber) const;

    size_t points;
    double dr, dk;
    Field r, k;
    std::shared_ptr<const GridPlan> plan;
    In end_weight = plan->end_weight, attenuation = plan->attenuation,
       cusp_weight = plan->cusp_weight, shell = plan->shell;
};

std::shared_ptr<const Grid> shared_grid(Shape shape);

// Samples at (i + 1/2) step, interpolated to (i + 1/2) new_step. They count as zero past their end.
void resample(In samples, double step, Out out, double new_step);

} // namespace jellium
