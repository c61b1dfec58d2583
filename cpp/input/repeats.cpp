#include "input/repeats.hpp"

#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// A gap this many times narrower than the widest of the next few on each side makes a near repeat.
// A spline would turn the rounding across it into a steep slope.
constexpr double narrow = 100;
constexpr size_t neighbours = 3;
// Repeats may differ by this many of their standard errors.
constexpr double allowed_errors = 8;

// The number of the first row of each run, and then the count of rows.
std::vector<size_t> run_starts(In x) {
    const Field gaps = tabulate(x.size() - 1, [=](size_t i) { return x[i + 1] - x[i]; });
    const double widest_of_all = largest_size(gaps);
    std::vector<size_t> starts{0};
    for (size_t i = 0; i < gaps.size(); ++i) {
        const double below = i < neighbours
                                 ? widest_of_all
                                 : largest_size(In(gaps).subspan(i - neighbours, neighbours));
        const double above = i + neighbours >= gaps.size()
                                 ? widest_of_all
                                 : largest_size(In(gaps).subspan(i + 1, neighbours));
        if (gaps[i] > std::max(same_argument * x[i + 1], std::min(below, above) / narrow))
            starts.push_back(i + 1);
    }
    starts.push_back(x.size());
    return starts;
}

} // namespace

UserRows merged(UserRows rows, double disagreement, const char* name, const char* variable) {
    if (rows.x.size() < 2) return rows;
    const std::vector<size_t> starts = run_starts(rows.x);
    const size_t runs = starts.size() - 1;
    if (runs == rows.x.size()) return rows;
    const auto run = [&](In values, size_t i) {
        return values.subspan(starts[i], starts[i + 1] - starts[i]);
    };
    const auto means = [&](In values) {
        return tabulate(runs, [&](size_t i) { return mean(run(values, i)); });
    };
    UserRows joined{means(rows.x), means(rows.y), means(rows.errors)};

    double from_slope = 0; // what the function itself may change over a run
    for (size_t i = 1; i < runs; ++i)
        from_slope = std::max(from_slope, 2 * std::abs(joined.y[i] - joined.y[i - 1]) / narrow);
    const double allowed = disagreement * largest_size(joined.y) + from_slope;
    for (size_t i = 0; i < runs; ++i) {
        const In y = run(rows.y, i);
        const double spread = std::ranges::max(y) - std::ranges::min(y);
        if (spread > allowed + allowed_errors * joined.errors[i])
            refuse("%s has more than one value at %s = %.6g: the argument repeats, and they differ "
                   "by %.3g",
                   name, variable, joined.x[i], spread);
        joined.errors[i] = std::max(joined.errors[i], (spread - from_slope) / double(y.size()));
    }
    return merged(std::move(joined), disagreement, name, variable);
}

void refuse_too_many_noisy_rows(size_t rows, const char* name) {
    constexpr size_t most_rows = 100'000;
    if (rows > most_rows)
        refuse("%s has %zu rows with noise or rounding, and the limit for such a table is %zu. "
               "Average neighbouring rows",
               name, rows, most_rows);
}

} // namespace jellium
