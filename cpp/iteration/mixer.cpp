#include "iteration/mixer.hpp"

#include <algorithm>

namespace jellium {
namespace {

constexpr double most_growth = 4;    // of the residual in one step
constexpr double longest_step = 300; // in units of the residual
constexpr int most_retreats = 12, restart_after = 15, give_up_after = 60;

} // namespace

Mixer::Mixer(size_t rows, In weight, double unit, size_t window)
    : rows_(rows), length_(weight.size()), window_(window), mixed_(rows * window), weight_(weight),
      unit_(unit), image_(rows * length_), last_x_(mixed_), last_image_(mixed_, 0.0),
      last_residual_(mixed_, 0.0), image_steps_(depth * mixed_), residual_steps_(depth * mixed_) {}

void Mixer::begin() {
    accepted_ = best_ = infinity;
    retreats_ = since_best_ = 0;
}

double Mixer::measure(In x) const {
    double total = 0;
    for (size_t r = 0; r < rows_; ++r) {
        const In from = row(x, r, length_), to = row(image_, r, length_);
        total += sum(length_, [&](size_t i) { return square(weight_[i] * (to[i] - from[i])); });
    }
    return std::isfinite(total) ? unit_ * std::sqrt(total) : infinity;
}

bool Mixer::stalled_at_rounding() const {
    if (since_best_ < 3 || residual_ > 2 * best_) return false;
    const double size2 = sum(length_, [&](size_t i) { return square(weight_[i] * image_[i]); });
    return residual_ < 1e-12 * unit_ * std::sqrt(size2);
}

// Goes most of the way back to the last accepted iterate.
bool Mixer::retreat(Out x) {
    if (accepted_ == infinity || ++retreats_ > most_retreats) return false;
    for (size_t r = 0; r < rows_; ++r) {
        const Out now = row(x, r, length_);
        const In before = row(last_x_, r, window_);
        each(window_, [&](size_t i) { now[i] = before[i] + 0.3 * (now[i] - before[i]); });
    }
    return true;
}

void Mixer::remember(In x) {
    // A solve's first iterate has no step behind it. It must leave the history alone, where the
    // next slot may hold a step of an earlier solve.
    const bool first = accepted_ == infinity;
    for (size_t r = 0; r < rows_; ++r) {
        const size_t from = r * length_, to = r * window_, step = next_ * mixed_ + to;
        const auto residual = [&](size_t i) {
            return weight_[i] * (image_[from + i] - x[from + i]);
        };
        if (!first)
            each(window_, [&](size_t i) {
                image_steps_[step + i] = image_[from + i] - last_image_[to + i];
                residual_steps_[step + i] = residual(i) - last_residual_[to + i];
            });
        each(window_, [&](size_t i) {
            last_x_[to + i] = x[from + i];
            last_image_[to + i] = image_[from + i];
            last_residual_[to + i] = residual(i);
        });
    }
    if (first) return;
    stored_ = std::min(stored_ + 1, depth);
    const In newest = row(residual_steps_, next_, mixed_);
    for (size_t s = 0; s < stored_; ++s) {
        const In other = row(residual_steps_, s, mixed_);
        gram_[s][next_] = gram_[next_][s] =
            sum(mixed_, [&](size_t i) { return newest[i] * other[i]; });
    }
    next_ = (next_ + 1) % depth;
}

// The combination of past steps that best cancels the residual. Elimination starts from the newest
// step, and drops any that the newer ones already span.
std::array<double, Mixer::depth> Mixer::coefficients() const {
    std::array<size_t, depth> slot;
    std::array<std::array<double, depth>, depth> matrix;
    std::array<double, depth> target, inverse_pivot, solution{};
    for (size_t a = 0; a < stored_; ++a) {
        slot[a] = (next_ + depth - 1 - a) % depth;
        const In step = row(residual_steps_, slot[a], mixed_);
        target[a] = sum(mixed_, [&](size_t i) { return step[i] * last_residual_[i]; });
        for (size_t b = 0; b <= a; ++b) matrix[b][a] = gram_[slot[b]][slot[a]];
    }
    for (size_t a = 0; a < stored_; ++a) {
        inverse_pivot[a] = matrix[a][a] > 1e-8 * gram_[slot[a]][slot[a]] ? 1 / matrix[a][a] : 0;
        for (size_t b = a + 1; b < stored_; ++b) {
            const double factor = matrix[a][b] * inverse_pivot[a];
            for (size_t c = b; c < stored_; ++c) matrix[b][c] -= factor * matrix[a][c];
            target[b] -= factor * target[a];
        }
    }
    for (size_t a = stored_; a-- > 0;) {
        for (size_t b = a + 1; b < stored_; ++b) target[a] -= matrix[a][b] * solution[slot[b]];
        solution[slot[a]] = target[a] * inverse_pivot[a];
    }
    return solution;
}

// Moves x to Anderson's estimate, and returns how far that is from G(x).
double Mixer::extrapolate(Out x) const {
    const auto coefficient = coefficients();
    std::ranges::copy(image_, x.begin());
    double distance2 = 0;
    for (size_t r = 0; r < rows_; ++r) {
        const Out next = row(x, r, length_);
        const In image = row(image_, r, length_);
        for (size_t s = 0; s < stored_; ++s) {
            const In step = row(image_steps_, s * rows_ + r, window_);
            each(window_, [=, c = coefficient[s]](size_t i) { next[i] -= c * step[i]; });
        }
        distance2 +=
            sum(window_, [&](size_t i) { return square(weight_[i] * (next[i] - image[i])); });
    }
    return unit_ * std::sqrt(distance2);
}

bool Mixer::advance(Out x) {
    if (residual_ == infinity || residual_ > most_growth * accepted_) return retreat(x);
    since_best_ = residual_ < 0.9 * best_ ? 0 : since_best_ + 1;
    if (since_best_ == 0) best_ = residual_;
    if (since_best_ == give_up_after) return false;
    if (since_best_ % restart_after == restart_after - 1) forget();

    remember(x);
    accepted_ = residual_;
    retreats_ = 0;
    if (extrapolate(x) > longest_step * residual_) { // the past steps no longer describe G
        forget();
        std::ranges::copy(image_, x.begin());
    }
    return true;
}

} // namespace jellium
