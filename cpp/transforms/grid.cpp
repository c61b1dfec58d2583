#include "transforms/grid.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>

#include "support/cache.hpp"

namespace jellium {
namespace {

// Gregory's correction to the midpoint rule, which cancels the errors of r, r^2, ..., r^6.
constexpr std::array<double, 6> gregory_correction{-25019.0 / 138240, 67561.0 / 967680,
                                                   -19189.0 / 483840, 60019.0 / 3386880,
                                                   -4777.0 / 967680,  121.0 / 193536};

// Poisson's formula gives the weights as sums over the aliases theta + 2 pi m of theta = k dr: of
// their powers -12, and of their powers -3 with alternating signs. Past the nearest two, each sum
// is a short series in theta^2.
struct FarAliases {
    static constexpr size_t terms = 16;

    constexpr FarAliases() {
        constexpr int aliases = 24;
        for (int m = aliases; m >= 2; --m) {
            const double inverse2 = 1 / square(2 * pi * m), inverse4 = square(inverse2);
            double even = 2 * inverse4 * inverse4 * inverse4;
            double odd = -6 * inverse4 * (m == aliases ? 0.5 : m % 2 ? -1 : 1);
            for (size_t term = 0; term < terms; ++term) {
                spline[term] += even, cusp[term] += odd;
                const double n = 2 * double(term);
                even *= inverse2 * (n + 12) * (n + 13) / ((n + 1) * (n + 2));
                odd *= inverse2 * (n + 4) * (n + 5) / ((n + 2) * (n + 3));
            }
        }
    }

    std::array<double, terms> spline{}, cusp{}; // the second is to be multiplied by theta
};

void fill_filon_weights(GridPlan& plan) {
    const size_t points = plan.shell.size();
    static constexpr FarAliases further;
    const double angle = pi / double(points);
    each(points, [&](size_t j) {
        const double node = int(j) + 0.5, theta = node * angle;
        double spline = 0, cusp = 0;
#pragma GCC unroll 16
        for (size_t n = 1; n <= further.terms; ++n) {
            spline = spline * square(theta) + further.spline[further.terms - n];
            cusp = cusp * square(theta) + further.cusp[further.terms - n];
        }
        const double both = 1 / (square(theta) - square(2 * pi));
        const double up = both * (theta - 2 * pi), down = both * (theta + 2 * pi);
        const double up3 = up * up * up, down3 = down * down * down;
        spline += square(square(up3)) + square(square(down3));
        cusp = theta * cusp - (up3 + down3);
        const double theta3 = theta * theta * theta, theta9 = theta3 * theta3 * theta3;
        const double aliased = 1 + theta9 * theta3 * spline;
        plan.attenuation[j] = 1 / (aliased * node);
        plan.cusp_weight[j] = 2 * plan.attenuation[j] * (cusp - theta9 * spline);
        plan.shell[j] = node * node * aliased;
    });
}

} // namespace

Shape checked_shape(Shape shape) {
    const auto [points, dr] = shape;
    if (points < Grid::fewest_points || points > Grid::most_points || !std::has_single_bit(points))
        throw std::invalid_argument("points must be a power of two from 128 to 2^22");
    if (!(dr > 0) || !std::isfinite(dr)) throw std::invalid_argument("dr must be positive");
    return shape;
}

// A shape that is far past any limit stays so, and does not overflow.
Shape Shape::refined(int halvings, int doublings) const {
    const double count = std::ldexp(double(points), halvings + doublings);
    return {size_t(std::min(count, 0x1p52)), std::ldexp(dr, -halvings)};
}

Shape Shape::covering(double step, double extent) const {
    const auto times = [](double shortfall) {
        return int(std::ceil(std::log2(std::clamp(shortfall, 1.0, 1e100))));
    };
    return refined(times(dr / step), times(extent / range()));
}

std::shared_ptr<const Grid> shared_grid(Shape shape) {
    return cached(shape, [=] { return Grid(shape.points, shape.dr); });
}

GridPlan::GridPlan(size_t points)
    : end_weight(points, 1.0), attenuation(points), cusp_weight(points), shell(points),
      fft(points / 2),
      twiddle(phase_table(points / 2, 0.125 / double(points), 1 / double(points))) {
    for (size_t i = 0; i < gregory_correction.size(); ++i) end_weight[i] += gregory_correction[i];
    fill_filon_weights(*this);
}

Grid::Grid(size_t count, double step)
    : points(checked_shape({count, step}).points), dr(step), dk(pi / (double(count) * step)),
      r(tabulate(count, [&](size_t i) { return (int(i) + 0.5) * dr; })),
      k(tabulate(count, [&](size_t j) { return (int(j) + 0.5) * dk; })),
      plan(cached(count, [=] { return GridPlan(count); })) {}

double Grid::slope_at_origin(In f) const {
    double slope = 0;
    for (size_t i = 0; i < slope_stencil.size(); ++i) slope += slope_stencil[i] * f[i];
    return slope / dr;
}

size_t Grid::points_below(double wavenumber) const {
    return size_t(std::clamp(wavenumber / dk, 1.0, double(points)));
}

// Newton's polynomial through the six samples around each interval.
void resample(In samples, double step, Out out, double new_step) {
    const double ratio = new_step / step;
    const size_t size = samples.size();
    const size_t covered = size_t(std::min(double(out.size()), double(size) / ratio + 1e-6));
    std::ranges::fill(out.subspan(covered), 0.0);
    if (ratio == 1) {
        std::ranges::copy(samples.first(covered), out.begin());
        return;
    }
    const double per_step = 1 / ratio;
    for (size_t first = 0, begin = 0; begin < covered; ++first) {
        const double next = (double(first) + 3.5) * per_step;
        const size_t end = first + 6 < size ? std::min(covered, size_t(next)) : covered;
        std::array<double, 6> d;
        std::copy_n(&samples[first], 6, d.begin());
#pragma GCC unroll 5
        for (size_t order = 1; order < 6; ++order)
            for (size_t i = 5; i >= order; --i) d[i] = (d[i] - d[i - 1]) * (1 / double(order));
        const double origin = (double(begin) + 0.5) * ratio - 0.5 - double(first);
        each(end - begin, [=](size_t i) {
            const double t = origin + int(i) * ratio;
            const double high = d[3] + (t - 3) * (d[4] + (t - 4) * d[5]);
            out[begin + i] = d[0] + t * (d[1] + (t - 1) * (d[2] + (t - 2) * high));
        });
        begin = end;
    }
}

} // namespace jellium
