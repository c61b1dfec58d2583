#include "interpolation/breaks.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "support/exponential.hpp"

namespace jellium {
namespace {

constexpr size_t first_samples = 2048, zoom = 64, most_samples = size_t{1} << 23;
constexpr size_t stencil = 8; // cells under an eighth difference
// Relative to the function's size: what rounding leaves in an eighth difference, and what a jump of
// 1e-6 leaves, which is taken for the rounding of a function in single precision.
constexpr double rounding = 1e-12, negligible = 35e-6;
// After a zoom, the differences at a jump keep their size, and those at a jump in the n-th
// derivative fall by zoom^n. These lie between n = 0 and 1, and between 2 and 3.
constexpr double jump_ratio = 1.0 / 8, singular_ratio = 1.0 / 32768;

// The weight of sample j at x, in the polynomial through samples 0 to count - 1.
double lagrange(size_t j, size_t count, double x) {
    double weight = 1;
    for (size_t m = 0; m < count; ++m)
        if (m != j) weight *= (x - double(m)) / (double(j) - double(m));
    return weight;
}

// What the midpoint rule lacks when an integral starts `offset` cells before a sample, as weights
// on that sample, the one after it and the two before it. For x^p it is B_(p+1)(offset) / (p + 1).
std::array<double, 4> end_correction(double offset) {
    const double t = offset, s = t * (t - 1);
    const std::array<double, 4> moments{t - 0.5, (s + 1.0 / 6) / 2, s * (t - 0.5) / 3,
                                        (s * s - 1.0 / 30) / 4};
    std::array<double, 4> correction{};
    for (size_t j = 0; j < 4; ++j) {
        std::array<double, 4> powers{1}; // of Lagrange's polynomial
        for (size_t m = 0; m < 4; ++m)
            for (size_t p = 4; m != j && p-- > 0;)
                powers[p] = ((p ? powers[p - 1] : 0) - (t + double(m) - 2) * powers[p]) /
                            (double(j) - double(m));
        for (size_t p = 0; p < 4; ++p) correction[j] += powers[p] * moments[p];
    }
    return correction;
}

// The eighth differences, or zero where they are far below the sixth, as on a smooth stretch.
Field spikes(In f, double floor) {
    const Field sixth = tabulate(f.size() - 6, [=](size_t i) {
        return (f[i] + f[i + 6]) - 6 * (f[i + 1] + f[i + 5]) + 15 * (f[i + 2] + f[i + 4]) -
               20 * f[i + 3];
    });
    return tabulate(f.size() - stencil, [&, floor](size_t i) {
        const double a = sixth[i], b = sixth[i + 1], c = sixth[i + 2];
        const double eighth = std::abs(a - 2 * b + c);
        const double smooth = (std::abs(a) + 2 * std::abs(b) + std::abs(c)) / 4;
        return eighth > floor + smooth ? eighth : 0.0;
    });
}

// Neighbouring spikes, which may have one zero between them.
struct SpikeRun {
    size_t first, last;
    double amplitude; // of the largest
};

std::vector<SpikeRun> runs_of(In spikes) {
    std::vector<SpikeRun> runs;
    for (size_t i = 0; i < spikes.size(); ++i) {
        if (spikes[i] == 0) continue;
        if (runs.empty() || i > runs.back().last + 2) runs.push_back({i, i, 0});
        runs.back().last = i;
        runs.back().amplitude = std::max(runs.back().amplitude, spikes[i]);
    }
    return runs;
}

size_t steepest_cell(In f, size_t from, size_t to) {
    size_t steepest = from;
    for (size_t i = from; i < to; ++i)
        if (std::abs(f[i + 1] - f[i]) > std::abs(f[steepest + 1] - f[steepest])) steepest = i;
    return steepest;
}

} // namespace

Breaks::Breaks(const Grid& grid, In positions) {
    // Each break with the first sample after it. One that leaves a piece without samples is
    // dropped.
    std::vector<std::pair<double, size_t>> cuts{{0, 0}};
    for (const double position : positions) {
        const auto next = size_t(std::ranges::upper_bound(grid.r, position) - grid.r.begin());
        if (next > std::max<size_t>(cuts.back().second, 1) && next + 1 < grid.points)
            cuts.emplace_back(position, next);
    }
    if (cuts.size() == 1) return;
    cuts.emplace_back(0, grid.points);
    for (size_t c = 1; c + 1 < cuts.size(); ++c) {
        const auto [position, next] = cuts[c];
        const size_t before = std::min<size_t>(4, next - cuts[c - 1].second),
                     after = std::min<size_t>(4, cuts[c + 1].second - next);
        const auto correction = end_correction((grid.r[next] - position) / grid.dr);
        for (size_t j = 0; j < 4; ++j) {
            const size_t to = next + j - 2;
            const double x = double(j) - 2;
            for (size_t m = 0; m < after; ++m)
                entries_.push_back({to, next + m, correction[j] * lagrange(m, after, x)});
            for (size_t m = 0; m < before; ++m)
                entries_.push_back(
                    {to, next - 1 - m, -correction[j] * lagrange(m, before, -1 - x)});
        }
    }
    weights_ = grid.plan->end_weight;
    for (const Entry& entry : entries_)
        weights_[entry.from] += entry.factor * grid.shell[entry.to] / grid.shell[entry.from];
}

void Breaks::correct(Out f) const {
    Field changes(entries_.size());
    for (size_t e = 0; e < entries_.size(); ++e)
        changes[e] = entries_[e].factor * f[entries_[e].from];
    for (size_t e = 0; e < entries_.size(); ++e) f[entries_[e].to] += changes[e];
}

BreakFinder::BreakFinder(double length)
    : points(tabulate(first_samples,
                      [length, step = std::log(1e4) / first_samples](size_t i) {
                          return length * exponential_pair((int(i) + 0.5) * step).less_one;
                      })),
      finest(INFINITY), windows_{{0, first_samples, {}}} {}

void BreakFinder::give(In values) {
    if (depth_ == 0)
        for (const double value : values) size_ = std::max(size_, std::abs(value));
    const Field r = std::exchange(points, {});
    for (Window& window : std::exchange(windows_, {})) {
        const In x = In(r).subspan(window.first, window.count),
                 f = values.subspan(window.first, window.count);
        const bool every_double = x.back() - x.front() < 1e-16 * x.back() * double(x.size());
        if (every_double) window.suspect.position = x[steepest_cell(f, 0, f.size() - 1)];
        if (every_double || !examine(window, x, f)) settle(window.suspect);
    }
    ++depth_;
}

// Opens a finer window on each run of spikes, and returns whether that deals with the suspect.
bool BreakFinder::examine(const Window& window, In r, In f) {
    bool zoomed = false, saw_noise = false;
    for (const auto [first, last, amplitude] : runs_of(spikes(f, rounding * size_))) {
        // 1. Which cells hold the cause? A lone break lies under every stencil of its run.
        const bool lone = last < first + stencil;
        const size_t from = lone ? last : first, to = (lone ? first : last) + stencil;

        // 2. What is it? The less that the last zoom has shrunk its spikes, the sharper it is.
        const double shrunk_to = depth_ > 0 ? amplitude / window.suspect.amplitude : 0;
        const bool jump = shrunk_to > jump_ratio, slight = amplitude < negligible * size_;

        // 3. Slight jumps, and slight spikes all over a zoomed cell, are the function's rounding.
        if (slight && (jump || (depth_ > 0 && last - first > zoom))) {
            saw_noise = true;
            continue;
        }

        // 4. Anything else gets a closer look, with one more cell on each side.
        const size_t steepest = steepest_cell(f, from, to);
        const Suspect suspect{.position = r[jump ? steepest : (from + to) / 2],
                              .amplitude = amplitude,
                              .jump = jump ? std::abs(f[steepest + 1] - f[steepest]) / size_ : 0,
                              .spacing = slight ? window.suspect.spacing : r[from + 1] - r[from],
                              .singular = shrunk_to > singular_ratio};
        const size_t low = from > 0 ? from - 1 : 0, high = std::min(to + 1, r.size() - 1);
        close_in(r[low], r[high], high - low, suspect);
        zoomed = true;
    }
    const bool never_sizeable = window.suspect.spacing == 0;
    return zoomed || (saw_noise && never_sizeable);
}

void BreakFinder::close_in(double from, double to, size_t cells, const Suspect& suspect) {
    const size_t count = cells * zoom + 1;
    if (points.size() + count > most_samples)
        throw std::invalid_argument("the function is too rough to integrate");
    windows_.push_back({points.size(), count, suspect});
    for (size_t i = 0; i < count; ++i)
        points.push_back(from + (to - from) * double(i) / double(count - 1));
}

void BreakFinder::settle(const Suspect& suspect) {
    if (!suspect.singular) {
        if (suspect.spacing > 0) finest = std::min(finest, suspect.spacing);
        return;
    }
    const auto place = std::ranges::lower_bound(breaks, suspect.position) - breaks.begin();
    for (const auto i : {place - 1, place}) // two windows can close in on one kink
        if (i >= 0 && i < std::ssize(breaks) && suspect.jump == 0 &&
            std::abs(breaks[size_t(i)] / suspect.position - 1) < 1e-5)
            return;
    breaks.insert(breaks.begin() + place, suspect.position);
    jumps.insert(jumps.begin() + place, suspect.jump);
}

} // namespace jellium
