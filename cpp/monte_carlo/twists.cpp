#include "monte_carlo/twists.hpp"

#include "numerics/least_squares.hpp"
#include "numerics/points.hpp"
#include "support/failure.hpp"
#include "support/parallel.hpp"

namespace jellium {
namespace {

// They give the ideal gas's means to a five-hundredth of its scatter between twists.
constexpr size_t twists_for_means = 2048;
// In standard deviations of the others: a twist that lies further out is run again.
constexpr double far_out = 6;
constexpr size_t most_outliers = 4, most_walk_attempts = 4;

} // namespace

Twists::Twists(const Cell& cell, std::optional<Vector> only, const Random& random)
    : cell_(cell), only_(cell.gas.fermions() ? only : Vector{}),
      points_(int(cell.dimension), random) {
    const size_t count = only_ ? 1 : twists_for_means;
    Offsets total{0, 0};
    for (size_t t = 0; t < count; ++t) {
        const Offsets own = offsets(t);
        total = {total.kinetic + own.kinetic, total.exchange + own.exchange};
    }
    mean_ = {total.kinetic / double(count), total.exchange / double(count)};
}

// The mirror images of this corner make up the zone.
Vector Twists::operator[](size_t index) const { return only_ ? *only_ : 0.5 * points_[index]; }

Twists::Offsets Twists::offsets(size_t index) const {
    const Orbitals orbitals = cell_.orbitals((*this)[index]);
    return {cell_.kinetic_energy(orbitals) - mean_.kinetic,
            cell_.exchange_energy(orbitals) - mean_.exchange};
}

// The fitted value at zero offsets. If those of these twists do not average to zero, the slopes'
// own errors add to its error: by the factor n / |what the offsets leave of a column of ones|^2.
Regression::Regression(In energies, std::span<const Twists::Offsets> offsets)
    : residuals(copied(energies)) {
    const size_t n = energies.size();
    std::vector<Field> columns;
    for (const auto part : {&Twists::Offsets::kinetic, &Twists::Offsets::exchange}) {
        Field column = tabulate(n, [&](size_t t) { return offsets[t].*part; });
        if (variance(column) > 1e-20) columns.push_back(std::move(column));
    }
    Field ones(n, 1.0), unexplained = ones;
    const Field shares = least_squares(columns, ones);
    for (size_t c = 0; c < columns.size(); ++c) add_multiple(unexplained, -shares[c], columns[c]);

    columns.insert(columns.begin(), std::move(ones));
    const Field fit = least_squares(columns, residuals);
    for (size_t c = 0; c < columns.size(); ++c) add_multiple(residuals, -fit[c], columns[c]);
    mean = fit[0];
    standard_error = std::sqrt(dot(residuals, residuals) / double(n - columns.size()) /
                               dot(unexplained, unexplained));
}

TwistAverage::TwistAverage(WalkAt walk_at, OffsetsAt offsets_at, size_t threads)
    : walk_at_(std::move(walk_at)), offsets_at_(std::move(offsets_at)), threads_(threads) {}

void TwistAverage::extend(size_t count) {
    const size_t first = size();
    walks_.resize(count), attempts_.resize(count, 0), confirmed_.resize(count, false);
    for (size_t t = first; t < count; ++t) offsets_.push_back(offsets_at_(t));
    parallel_for(count - first, threads_,
                 [&](size_t t) { walks_[first + t] = unstuck_walk(first + t); });
    repeat_outliers();
}

WalkResult TwistAverage::unstuck_walk(size_t twist) {
    while (attempts_[twist] < most_walk_attempts)
        if (const WalkResult result = walk_at_(twist, attempts_[twist]++); !result.stuck)
            return result;
    throw NotConverged(formatted(
        "the walk at one twist went wrong %zu times: its walkers were stuck, or its energy "
        "lay far from the others'. Try a smaller rtol, which shortens the time step",
        most_walk_attempts));
}

// The worst twist, if it lies far from the rest. Several could hide each other, so the worst few
// are taken out in turn, and each is judged by the scatter of those that are left (Rosner's test).
std::optional<size_t> TwistAverage::outlier() const {
    TwistAverage rest = *this;
    std::optional<size_t> first;
    for (size_t removed = 0; removed < most_outliers; ++removed) {
        Field distances = rest.regression(&WalkResult::energy).residuals;
        for (size_t t = 0; t < rest.size(); ++t)
            distances[t] = rest.confirmed_[t] ? 0 : std::abs(distances[t]);
        const auto worst = std::ranges::max_element(distances) - distances.begin();
        first = first.value_or(size_t(worst));
        rest.walks_.erase(rest.walks_.begin() + worst);
        rest.offsets_.erase(rest.offsets_.begin() + worst);
        rest.confirmed_.erase(rest.confirmed_.begin() + worst);
        const double scatter = rest.standard_error() * std::sqrt(double(rest.size()));
        if (distances[size_t(worst)] > far_out * scatter) return first;
    }
    return {};
}

// If a second walk agrees with the first, that twist is just different.
void TwistAverage::repeat_outliers() {
    while (const auto twist = outlier()) {
        const double before = walks_[*twist].energy;
        walks_[*twist] = unstuck_walk(*twist);
        confirmed_[*twist] = std::abs(walks_[*twist].energy - before) < far_out * noise();
    }
}

Regression TwistAverage::regression(double WalkResult::* energy) const {
    return {tabulate(size(), [&](size_t t) { return walks_[t].*energy; }), offsets_};
}

double TwistAverage::noise() const {
    return std::sqrt(sum(size(), [&](size_t t) { return square(walks_[t].noise); }) /
                     double(size()));
}

// A run stops when this is small enough, which would favour a scatter that is small by luck. The
// walks' halves give a second estimate, of the noise alone, and the larger counts.
double TwistAverage::standard_error() const {
    return std::max(regression(&WalkResult::energy).standard_error,
                    noise() / std::sqrt(double(size())));
}

double TwistAverage::acceptance() const {
    return sum(size(), [&](size_t t) { return walks_[t].acceptance; }) / double(size());
}

size_t TwistAverage::repeats() const {
    size_t total = 0;
    for (const size_t attempts : attempts_) total += attempts - 1;
    return total;
}

} // namespace jellium
