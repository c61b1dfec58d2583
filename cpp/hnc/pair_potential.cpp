#include "hnc/pair_potential.hpp"

#include <algorithm>

#include "quadrature/quadrature.hpp"
#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// The core and the size are probed over six decades, at first from 1e-4 mean spacings on.
constexpr size_t probes_per_decade = 40, core_probes = 6 * probes_per_decade + 1;
constexpr double innermost = 1e-4, probe_ratio = 1.0592537251772889;
// A dilute fluid's potential lies further in. This many moves reach a density of 1e-100.
constexpr int most_moves = 8;
// A potential is strong above this fraction of kT, or of its largest size if that is less.
constexpr double strong = 0.3;
// exp(-beta v) is enormous below this.
constexpr double deepest = -30;

// The tail is seen through windows that start at 100, 1000, ... mean spacings. Each spans a factor
// of 4, and the last gives the 1/r tail.
constexpr size_t windows = 6, window_probes = 16;
constexpr double nearest_window = 100, window_ratio = 1.0905077326652577;
// Relative to the 1/r tail: how steady it must be, and the rounding that it leaves in the rest.
constexpr double steady = 1e-6, rounding = 1e-11;
// A short-range part that falls faster than this power needs no correction.
constexpr double steepest = 12;
// The least powers that are told from 3, where the energy diverges, and from 2, where the
// transform of an oscillation has a jump.
constexpr double slowest_power_law = 3.02, slowest_oscillation = 2.5;

Field geometric(double first, double ratio, size_t count) {
    return tabulate(count, [=, step = std::log(ratio)](size_t i) {
        return first * exponential(int(i) * step);
    });
}

// The last of the probes `r` at which the potential is strong, or zero if it is nowhere.
double last_strong(In r, In v) {
    const double threshold = strong * std::min(largest_size(v), 1.0);
    for (size_t i = r.size(); i-- > 0;)
        if (std::abs(v[i]) > threshold) return r[i];
    return 0;
}

double size_of(const Function& potential, double spacing) {
    double first = innermost * spacing;
    for (int move = 0; move < most_moves; ++move) {
        const Field r = geometric(first, probe_ratio, core_probes), v = potential(r);
        const double size = last_strong(r, v);
        if (size > 100 * first) {
            if (v[0] < deepest && v[0] < v[probes_per_decade] - 1)
                refuse("the potential falls to -inf at the origin (it is %.3g at r = %.3g), so the "
                       "fluid would collapse. Give it a hard core: inf inside its barrier",
                       v[0], r[0]);
            return size;
        }
        first = innermost * std::max(size, first);
    }
    return spacing; // of an ideal gas
}

// How often the samples turn from rising to falling, or back.
size_t turns(In f) {
    size_t count = 0;
    for (size_t i = 2; i < f.size(); ++i) count += (f[i] - f[i - 1]) * (f[i - 1] - f[i - 2]) < 0;
    return count;
}

double coulomb_tail(In r, In v) {
    const double at_start = r.front() * v.front(), at_end = r.back() * v.back();
    if (at_end == 0 || !(std::abs(at_start - at_end) <= steady * std::abs(at_end))) return 0;
    if (at_end < 0)
        refuse("the potential ends as %.6g/r at large r, but its 1/r tail must be repulsive",
               at_end);
    return at_end +
           (at_end - at_start) * r.front() / (r.back() - r.front()); // without any term in 1/r^2
}

// `r` and `short_range` are the windows, end to end. The farthest that shows a short-range part
// decides its kind.
void classify_short_range(In r, In short_range, PotentialTail& tail) {
    const auto shows = [&](size_t w) {
        const In here = row(short_range, w, window_probes);
        const double noise = rounding * tail.coulomb / r[w * window_probes];
        return largest_size(here.last(window_probes / 2)) > std::max(noise, 1e-250);
    };
    size_t last = windows - 1;
    while (last > 0 && !shows(last)) --last;
    if (!shows(last)) return;
    const In x = row(r, last, window_probes), f = row(short_range, last, window_probes);
    // With no 1/r tail to hide it, a short-range part that is gone in the next window has been cut
    // off.
    if (tail.coulomb == 0 && last + 1 < windows) return;

    tail.seen_at = x.back();
    if (turns(f) >= 3) {
        const In nearest = row(short_range, 0, window_probes);
        tail.short_range = PotentialTail::ShortRange::oscillating;
        tail.power = last == 0 ? steepest
                               : std::log(largest_size(nearest) / largest_size(f)) /
                                     std::log(x.front() / r.front());
        if (!(tail.power > slowest_oscillation))
            refuse("the potential oscillates at large r within r^%.0f, but an oscillating tail "
                   "must fall at least as fast as r^-3",
                   -std::round(tail.power) + 0.0);
        return;
    }
    tail.power = std::log(std::abs(f.front() / f.back())) / std::log(x.back() / x.front());
    if (!(tail.power > slowest_power_law))
        refuse("the potential does not decay fast enough: apart from any a/r, its tail goes as "
               "r^%.2f at r = %.3g. The energy is finite only for a tail that falls faster than "
               "r^-3",
               -tail.power + 0.0, tail.seen_at);
    if (tail.power < steepest) tail.short_range = PotentialTail::ShortRange::power_law;
}

PotentialTail tail_of(const Function& potential, double spacing) {
    Field r;
    for (size_t w = 0; w < windows; ++w) {
        const double first = nearest_window * spacing * std::pow(10.0, double(w));
        const Field window = geometric(first, window_ratio, window_probes);
        r.insert(r.end(), window.begin(), window.end());
    }
    const Field v = potential(r);
    if (!all_finite(v))
        refuse("the potential does not decay: it is infinite beyond r = %.3g", r.front());
    PotentialTail tail{coulomb_tail(In(r).last(window_probes), In(v).last(window_probes))};
    const Field short_range =
        tabulate(r.size(), [&](size_t i) { return v[i] - tail.coulomb / r[i]; });
    classify_short_range(r, short_range, tail);
    return tail;
}

} // namespace

PairPotential::PairPotential(const Function& v, double number_density) : density(number_density) {
    const double spacing = 1 / std::cbrt(density);
    tail = tail_of(v, spacing);
    size = size_of(v, spacing);
    length = std::min(size, spacing);
    roughness = survey(
        [&](In at) {
            const Field beta_v = v(at);
            return tabulate(at.size(), [&](size_t i) {
                return exponential_pair(-std::max(beta_v[i], deepest)).less_one;
            });
        },
        length);
    const double debye_length = 0.3 / std::sqrt(tail.coulomb * density);
    extent = 12 * (tail.coulomb > 0 ? std::max(spacing, debye_length) : size);
}

// Panels that double in width run out to where the power was seen, and that power closes the sum.
double PairPotential::beyond(const Function& v, const Grid& grid) const {
    if (tail.short_range != PotentialTail::ShortRange::power_law) return 0;
    Field edges{double(grid.points) * grid.dr};
    while (edges.back() < tail.seen_at) edges.push_back(2 * edges.back());
    Rule rule = composite(gauss_rule(10), edges);
    rule.nodes.push_back(edges.back());
    rule.weights.push_back(edges.back() / (tail.power - 3));
    const Field values = v(rule.nodes);
    return 4 * pi * sum(rule.size(), [&](size_t i) {
               const double r = rule.nodes[i];
               return rule.weights[i] * r * r * (values[i] - tail.coulomb / r);
           });
}

} // namespace jellium
