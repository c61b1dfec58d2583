#include "interpolation/roughness.hpp"

#include <algorithm>

#include "interpolation/breaks.hpp"

namespace jellium {
namespace {

constexpr double farthest_break = 100; // in units of the length
constexpr double room_past_break = 1.5;
constexpr double steps_between_breaks = 4;
// The many kinks of an interpolated table ask for no finer step than this, in units of the length.
constexpr double finest_for_kinks = 2e-3;
// A difference's spacing: its error is then near rounding, for a function of unit length.
constexpr double widest_difference = 2e-3, differences_per_step = 50;

} // namespace

double Roughness::extent(double length) const {
    const auto beyond = std::ranges::lower_bound(breaks, farthest_break * length);
    return beyond == breaks.begin() ? 0 : room_past_break * beyond[-1];
}

Roughness survey(const Function& f, double length) {
    BreakFinder finder(length);
    while (!finder.points.empty()) finder.give(f(finder.points));
    Roughness found{finder.breaks, finder.jumps, finder.finest};
    for (size_t i = 0; i < found.breaks.size(); ++i) {
        const double step =
            (found.breaks[i] - (i ? found.breaks[i - 1] : 0)) / steps_between_breaks;
        const bool well = found.jumps[i] > 0 && (i == 0 || found.jumps[i - 1] > 0);
        found.step = std::min(found.step, well ? step : std::max(step, finest_for_kinks * length));
    }
    return found;
}

ValuesAndSlopes with_slopes(const Function& f, In r, const Roughness& roughness) {
    const size_t n = r.size();
    const In breaks = roughness.breaks;
    const double widest = std::min(widest_difference, roughness.step / differences_per_step);

    // Five points for each r, moved aside where they would cross a break.
    Field step(n), offset(n), points(5 * n);
    for (size_t i = 0; i < n; ++i) {
        const auto next = std::ranges::lower_bound(breaks, r[i]);
        const double low = next == breaks.begin() ? 0 : next[-1];
        const double high = next == breaks.end() ? INFINITY : *next;
        step[i] = std::min({r[i] / 2.5, (high - low) / 5, widest});
        const double centre = std::min(std::max(r[i], low + 2.5 * step[i]), high - 2.5 * step[i]);
        offset[i] = (r[i] - centre) / step[i];
        for (size_t m = 0; m < 5; ++m) points[m * n + i] = centre + (double(m) - 2) * step[i];
    }
    const Field y = f(points);

    // The quartic through them, c + first t + ... + fourth t^4, where t counts steps.
    ValuesAndSlopes found{Field(n), Field(n)};
    each(n, [&](size_t i) {
        const double a = y[i], b = y[n + i], c = y[2 * n + i], d = y[3 * n + i], e = y[4 * n + i];
        const double first = (8 * (d - b) - (e - a)) / 12;
        const double second = (16 * (b + d) - (a + e) - 30 * c) / 24;
        const double third = (e - a - 2 * (d - b)) / 12;
        const double fourth = (a + e - 4 * (b + d) + 6 * c) / 24;
        const double t = offset[i];
        found.values[i] = c + t * (first + t * (second + t * (third + t * fourth)));
        found.slopes[i] = (first + t * (2 * second + t * (3 * third + t * 4 * fourth))) / step[i];
    });
    return found;
}

Field scatter(In x, In y) {
    constexpr size_t run = 7, averaged = 11, fewest = 12;
    if (x.size() < fewest) return Field(x.size(), 0.0);

    // The sixth divided difference of each run, scaled so that pure noise gives its variance.
    const size_t runs = x.size() - run + 1;
    Field variances(runs);
    for (size_t first = 0; first < runs; ++first) {
        const In nodes = x.subspan(first, run);
        double difference = 0, norm = 0;
        for (size_t a = 0; a < run; ++a) {
            double weight = 1;
            for (size_t b = 0; b < run; ++b)
                if (b != a) weight *= (nodes.back() - nodes.front()) / (nodes[a] - nodes[b]);
            difference += weight * y[first + a];
            norm += square(weight);
        }
        variances[first] = square(difference) / norm;
    }

    // Each row takes the mean of the runs that are centred near it, mirrored at the table's ends.
    const size_t period = 2 * (runs - 1), reach = run / 2 + averaged / 2;
    Field noise(x.size());
    for (size_t i = 0; i < x.size(); ++i) {
        double total = 0;
        for (size_t m = 0; m < averaged; ++m) {
            const size_t place = (i + m + period - reach) % period;
            total += variances[std::min(place, period - place)];
        }
        noise[i] = std::sqrt(total / averaged);
    }
    return noise;
}

} // namespace jellium
