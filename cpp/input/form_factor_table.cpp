#include "input/form_factor_table.hpp"

#include <numeric>

#include "interpolation/roughness.hpp"
#include "interpolation/smoothing.hpp"
#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

constexpr size_t fewest_form_factor_rows = 6;
// Of the largest f: how far it may differ between the directions of one k, or dip below zero.
constexpr double most_anisotropy = 0.05;
// Of the largest f: a spline can go straight through noise that is smaller than this.
constexpr double harmless_noise = 1e-7;
// Of the smoothing spline, in ln k.
constexpr double log_knot_spacing = 0.12;
// The doubt of a smoothed value, in its standard deviations.
constexpr double doubted_deviations = 2;
// A value within so many of its doubts of another cannot be told from it.
constexpr double telling_doubts = 3;
// An extrapolation to k = 0 is used only if its doubt is below this share of the largest f.
constexpr double vaguest_origin = 0.2;
// However well the rows agree, it is doubted by this share of the change that it predicts.
constexpr double least_origin_doubt = 0.01;

// ---- The rows

UserRows in_order(const UserRows& given) {
    std::vector<size_t> order(given.x.size());
    std::iota(order.begin(), order.end(), 0);
    for (const size_t i : order)
        if (!(given.x[i] >= 0 && std::isfinite(given.x[i] + (given.x[i] > 0 ? given.y[i] : 0))))
            refuse("the table of the interaction must be finite and not negative, but it has f = "
                   "%.6g at k = %.6g",
                   given.y[i], given.x[i]);
    std::ranges::stable_sort(order, {}, [&](size_t i) { return given.x[i]; });
    const auto sorted = [&](In column) {
        return tabulate(order.size(), [&](size_t i) { return column[order[i]]; });
    };
    return {sorted(given.x), sorted(given.y), sorted(given.errors)};
}

UserRows rows_past(size_t skipped, const UserRows& rows) {
    const auto rest = [=](In column) { return copied(column.subspan(skipped)); };
    return {rest(rows.x), rest(rows.y), rest(rows.errors)};
}

// ---- Their noise

// The unit of each value's last digit, if all were printed with a few decimals or a few
// significant digits. Otherwise it is zero. A constant counts as exact.
Field last_digits(In f) {
    constexpr int most_digits = 7;
    Field found(f.size(), 0.0);
    if (f.empty() || std::ranges::min(f) == std::ranges::max(f)) return found;
    for (const bool significant : {false, true})
        for (int digits = 1; digits <= most_digits; ++digits) {
            const auto unit_of = [=](double value) {
                const double lead = significant ? std::floor(std::log10(std::abs(value))) + 1 : 0;
                return std::pow(10.0, lead - digits);
            };
            const auto is_whole = [&](double value) { // even after single precision
                const double units = value / unit_of(value);
                return value == 0 ||
                       std::abs(units - std::round(units)) < std::min(1e-7 * std::abs(units), 0.01);
            };
            if (!std::ranges::all_of(f, is_whole)) continue;
            for (size_t i = 0; i < f.size(); ++i) found[i] = std::max(found[i], unit_of(f[i]));
            break;
        }
    return found;
}

// The rows of a run that round to one value share their error, so a fit must count them as one.
Field shared_noise(const UserRows& rows) {
    const In f = rows.y;
    const double least = harmless_noise * largest_size(f);
    Field noise(f.size());
    for (size_t first = 0, end = 0; first < f.size(); first = end) {
        while (end < f.size() && std::abs(f[end] - f[first]) <= 1e-12 * std::abs(f[first])) ++end;
        for (size_t i = first; i < end; ++i)
            noise[i] = std::max(rows.errors[i], least) * std::sqrt(double(end - first));
    }
    return noise;
}

// A smooth function's rows seem to scatter too. But they do so 64 times as much if every other row
// is left out, while noise stays as it is.
Field random_noise(In k, In f) {
    constexpr double growth_if_smooth = 4;
    const auto every_other = [](In column) {
        return tabulate(column.size() / 2, [=](size_t i) { return column[2 * i]; });
    };
    const Field noise = scatter(k, f);
    const double thinned = median(scatter(every_other(k), every_other(f)));
    const bool is_noise = thinned > 0 && thinned < growth_if_smooth * median(noise);
    return is_noise ? noise : Field(k.size(), 0.0);
}

// ---- The origin

struct Doubted {
    bool admits(double other) const { return std::abs(other - value) <= telling_doubts * doubt; }

    double value, doubt;
};

// At k = 0, the cubic through four rows. Its doubt is their noise, and the higher orders. Those are
// taken to shrink as the first three do, which is slowly if f has a feature below the first row.
Doubted cubic_at_zero(const UserRows& four) {
    constexpr double slowest_ratio = 0.95;
    const auto weight = [&](size_t i, size_t count) {
        double product = 1;
        for (size_t j = 0; j < count; ++j)
            if (j != i) product *= four.x[j] / (four.x[j] - four.x[i]);
        return product;
    };
    const auto through = [&](size_t count) {
        return sum(count, [&](size_t i) { return weight(i, count) * four.y[i]; });
    };
    const double noise =
        std::sqrt(sum(4, [&](size_t i) { return square(weight(i, 4) * four.errors[i]); }));
    const double linear = std::abs(through(2) - through(1)) + noise;
    const double cubic = std::max(std::abs(through(4) - through(3)) - noise, 0.0);
    const double ratio = cubic > 0 ? std::min(std::sqrt(cubic / linear), slowest_ratio) : 0;
    return {through(4), cubic / (1 - ratio) + noise + harmless_noise * largest_size(four.y)};
}

// From rows that do not include it, the least doubtful first. One over f is a dielectric function,
// which is often straighter than f.
std::vector<Doubted> extrapolated_origins(const UserRows& rows) {
    constexpr double least_gap = 0.7; // between the rows that are used, over the first k
    UserRows direct, inverse;
    for (size_t i = 0; i < rows.x.size() && direct.x.size() < 4; ++i) {
        if (i > 0 && rows.x[i] - direct.x.back() < least_gap * rows.x[0]) continue;
        direct.x.push_back(rows.x[i]), inverse.x.push_back(rows.x[i]);
        direct.y.push_back(rows.y[i]), inverse.y.push_back(1 / rows.y[i]);
        direct.errors.push_back(rows.errors[i]);
        inverse.errors.push_back(rows.errors[i] / square(rows.y[i]));
    }
    if (direct.x.size() < 4) return {};
    std::vector<Doubted> origins{cubic_at_zero(direct)};
    if (const auto [epsilon, doubt] = cubic_at_zero(inverse);
        direct.y[0] > direct.y[1] && epsilon > doubt)
        origins.push_back({1 / epsilon, doubt / square(epsilon)});
    std::ranges::sort(origins, {}, &Doubted::doubt);
    return origins;
}

// Codes leave out the divergent term of v, and print 0, 1, inf or nan in its place. A value counts
// as that if the other rows lead clearly elsewhere. An f that falls cannot have started from zero,
// nor one that rises from above.
bool is_placeholder(double given, const std::vector<Doubted>& expected, const UserRows& others) {
    constexpr double clear_gap = 0.03;
    const double fall = others.y[0] - others.y[1], noise = others.errors[0] + others.errors[1];
    const auto allows = [&](const Doubted& origin) {
        return origin.admits(given) ||
               std::abs(given - origin.value) < clear_gap * largest_size(at_most(4, others.y));
    };
    return !std::isfinite(given) || (given <= 0 && fall > telling_doubts * noise) ||
           (given > others.y[1] + noise && -fall > telling_doubts * noise) ||
           (!expected.empty() && std::ranges::none_of(expected, allows));
}

void put_origin_first(UserRows& rows, Doubted origin) {
    rows.x.insert(rows.x.begin(), 0);
    rows.y.insert(rows.y.begin(), origin.value);
    rows.errors.insert(rows.errors.begin(), origin.doubt);
}

// ---- Between the rows

// A quintic spline joins them, and its distance from a cubic one is its doubt. Of the splines
// through f and through 1/f, the less doubtful serves.
FormFactorSamples joined_rows(const UserRows& rows, In k, const Interpolator& interpolator) {
    const auto through = [&](auto map) {
        const Field y = tabulate(rows.y.size(), [&](size_t i) { return map(rows.y[i]); });
        const Field cubic = interpolator(rows.x, y, 3)(k), quintic = interpolator(rows.x, y, 5)(k);
        return FormFactorSamples{copied(k),
                                 tabulate(k.size(), [&](size_t j) { return map(quintic[j]); }),
                                 tabulate(k.size(), [&](size_t j) {
                                     return std::abs(map(quintic[j]) - map(cubic[j]));
                                 })};
    };
    FormFactorSamples direct = through([](double f) { return f; });
    if (!(std::ranges::min(rows.y) > harmless_noise * largest_size(rows.y))) return direct;
    FormFactorSamples inverse = through([](double f) { return 1 / f; });
    const bool better = std::ranges::min(inverse.f) > 0 &&
                        dot(inverse.errors, k) < dot(direct.errors, k) / telling_doubts;
    return better ? inverse : direct;
}

// The spline is in asinh(k / scale), which is linear below the scale and a logarithm above it. The
// rows choose the scale, as they do the stiffness.
FormFactorSamples smoothed_rows(const UserRows& rows, In k) {
    constexpr double scale_ratio = 3;
    const Field noise = shared_noise(rows);
    const double first_k = std::max(rows.x[rows.x[0] == 0], 1e-6 * rows.x.back());
    std::optional<SmoothingSpline> best;
    double scale = 0;
    for (const double tried : geometric_edges(first_k, rows.x.back() / 4, scale_ratio)) {
        SmoothingSpline trial(
            tabulate(noise.size(), [&](size_t i) { return std::asinh(rows.x[i] / tried); }), rows.y,
            noise, log_knot_spacing);
        if (!best || trial.log_evidence() > best->log_evidence())
            best = std::move(trial), scale = tried;
    }
    const SmoothingSpline& spline = *best;

    // A gate's f starts from exactly zero.
    const double at_origin = rows.x[0] == 0 && rows.y[0] == 0 ? spline(0) : 0;
    FormFactorSamples found{copied(k), {}, {}};
    for (const double at : k) {
        const double place = std::asinh(at / scale);
        found.f.push_back(spline(place) - at_origin * std::exp(-at / first_k));
        found.errors.push_back(doubted_deviations * spline.deviation(place));
    }
    return found;
}

// Where f sinks into its noise for good, the spline only wavers. A power law takes its place.
void continue_sunken_tail(FormFactorSamples& samples, double noise) {
    auto& [k, f, errors] = samples;
    size_t last = k.size() - 1;
    while (last > 1 && f[last] < telling_doubts * std::max(noise, errors[last])) --last;
    if (last + 1 == k.size() || !(f[last] > 0 && f[last - 1] > 0)) return;
    const double ratio = std::min(f[last] / f[last - 1], k[last - 1] / k[last]);
    for (size_t j = last + 1; j < k.size(); ++j) {
        const double continued = f[j - 1] * ratio;
        errors[j] += std::abs(std::exchange(f[j], continued) - continued);
    }
}

} // namespace

TabulatedFormFactor::TabulatedFormFactor(UserRows given, In k, const Interpolator& interpolator) {
    // 1. The row at k = 0 is set aside, and the others are merged where their k repeats.
    given = in_order(given);
    const size_t zeros = size_t(std::ranges::count(given.x, 0.0));
    UserRows rows = rows_past(zeros, given);
    const Field last_digit = last_digits(rows.y);
    for (size_t i = 0; i < rows.x.size(); ++i) // rounding is spread evenly over one unit
        rows.errors[i] = std::max(rows.errors[i], last_digit[i] / std::sqrt(12));
    rows = merged(std::move(rows), most_anisotropy, "the table of the interaction", "k");
    if (const size_t count = rows.x.size() + (zeros > 0); count < fewest_form_factor_rows)
        refuse("a table of the interaction must be (k, f), with at least %zu points, not %zu",
               fewest_form_factor_rows, count);
    if (rows.x.size() + zeros < given.x.size()) changes.push_back("repeated k are merged");

    // 2. Each row's noise is the largest of its stated error, its rounding and its scatter.
    const Field scattered = random_noise(rows.x, rows.y);
    const double largest = largest_size(rows.y);
    for (size_t i = 0; i < rows.x.size(); ++i)
        rows.errors[i] = std::max(rows.errors[i], scattered[i]);
    const double deepest = std::min(5 * largest_size(rows.errors), most_anisotropy * largest);
    for (size_t i = 0; i < rows.x.size(); ++i) {
        if (rows.y[i] < -deepest - 1e-12)
            refuse("the table of the interaction must be finite and not negative, but it has f = "
                   "%.6g at k = %.6g",
                   rows.y[i], rows.x[i]);
    }
    if (largest == 0) throw std::invalid_argument("the form factor is zero at every k");
    const double typical_noise = median(rows.errors);
    const bool noisy = typical_noise > harmless_noise * largest;
    if (noisy) refuse_too_many_noisy_rows(rows.x.size(), "the table of the interaction");

    // 3. The value at k = 0 is the table's own, or else the one to which the other rows lead.
    const std::vector<Doubted> expected = extrapolated_origins(rows);
    const double first_k = rows.x[0];
    double origin_doubt = 0;
    double surprise = 0; // a feature below the first k shows as a value that was not expected
    if (zeros > 0 && !is_placeholder(given.y[0], expected, rows)) {
        put_origin_first(rows, {given.y[0], given.y[0] == 0 ? 0 : rows.errors[0]});
        if (!expected.empty()) surprise = std::abs(given.y[0] - expected[0].value);
    } else {
        if (zeros > 0)
            changes.push_back(formatted("f = %g at k = 0 is taken for a placeholder", given.y[0]));
        if (!expected.empty() && expected[0].doubt < vaguest_origin * largest) {
            const Doubted origin = expected[0];
            const bool rises_from_zero =
                origin.value <= 0 || (origin.admits(0) && rows.y[0] < rows.y[3]);
            origin_doubt = origin.doubt + least_origin_doubt * std::abs(origin.value - rows.y[0]);
            // A power law finds its own way to zero, unless noise or a wide gap hides its power.
            if (!rises_from_zero || noisy || zeros > 0)
                put_origin_first(rows, rises_from_zero ? Doubted{0, 0} : origin);
        }
    }
    if (rows.x.size() < fewest_form_factor_rows)
        refuse("a table of the interaction needs at least %zu points besides its placeholder",
               fewest_form_factor_rows);

    // 4. The samples within the table follow the rows. Outside it they are infinite.
    const size_t first = count_below(k, rows.x.front());
    const In within = k.subspan(first, count_below(k, rows.x.back()) - first);
    samples = {copied(k), Field(k.size(), INFINITY), Field(k.size(), 0.0)};
    if (within.size() < 2) return;
    FormFactorSamples inside =
        noisy ? smoothed_rows(rows, within) : joined_rows(rows, within, interpolator);
    if (noisy) {
        continue_sunken_tail(inside, rows.errors.back());
        changes.push_back(formatted("f is smoothed within its noise of %.0e", typical_noise));
    }
    for (size_t j = 0; j < within.size(); ++j) {
        samples.f[first + j] = std::max(inside.f[j], 0.0);
        const double below_first = std::max(1 - within[j] / first_k, 0.0);
        samples.errors[first + j] =
            inside.errors[j] + below_first * (origin_doubt + surprise * (1 - below_first) / 2);
    }
}

} // namespace jellium
