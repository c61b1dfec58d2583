#include "input/boson_structure.hpp"

#include "interpolation/roughness.hpp"
#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// A table that scatters less than this is joined as it is.
constexpr double clean = 1e-5;
// In k_F: where a table must start, which admits a cube of 14 particles, and must reach. One that
// starts above `wide_gap` is led to the origin by the plasmon limit.
constexpr double latest_start = 1, earliest_end = 2, wide_gap = 0.25;
// From k = 2 k_F on, the S of any boson fluid lies in this range.
constexpr Range settled{0.6, 1.6};
// How far S may lie below 0 and end from 1, beyond so many of its standard errors.
constexpr double below_zero = 1e-3, from_one = 0.01, standard_errors = 4;

double spread_of(In values) { return std::ranges::max(values) - std::ranges::min(values); }

// S must be near 1 at the last k, or still be on its way there.
void refuse_other_limit(In k, In S, double noise = 0) {
    constexpr double last_stretch = 0.7, moves_to_come = 3;
    Field ends = copied(S.last(3));
    std::ranges::sort(ends);
    const double last = ends[1], from = std::min(last_stretch * k.back(), k[k.size() - 3]);
    const double still_to_move = moves_to_come * spread_of(S.subspan(count_below(k, from)));
    if (!(settled.holds(last) && std::abs(last - 1) <= from_one + noise + still_to_move))
        refuse(
            "structure_factor must tend to 1 at large k, but it is %.4g at k = %.3g k_F. Normalise "
            "it per particle, with all spins together, and check the unit of k",
            last, k.back());
}

void refuse_negative(In k, In S, double noise = 0) {
    const auto least = size_t(std::ranges::min_element(S) - S.begin());
    if (S[least] < -below_zero - noise)
        refuse("structure_factor must not be negative, but is %.3g at k = %.3g", S[least],
               k[least]);
}

// Charged bosons have S(0) = 0. A whole number there is the forward scattering of a cell.
UserRows without_origin(UserRows rows) {
    const auto& [k, S, errors] = rows;
    if (k[0] != 0) return rows;
    if (S[0] > S[1] + from_one + standard_errors * errors[1] &&
        std::abs(S[0] - std::round(S[0])) > 1e-6)
        refuse("the first row has S(0) = %.6g, but for charged bosons it is 0. Correct that row, "
               "or leave it out",
               S[0]);
    if (S[0] == 0 || S[0] > std::max(S[1], 0.5))
        for (Field* column : {&rows.x, &rows.y, &rows.errors}) column->erase(column->begin());
    return rows;
}

// An even or odd function on both sides of the origin.
Field mirrored(In values, double sign, double at_origin) {
    const size_t n = values.size();
    return end_to_end({tabulate(n, [=](size_t i) { return sign * values[n - 1 - i]; }),
                       Field{at_origin}, values});
}

} // namespace

// A function that interpolates a short table may be flat or wild past it. That is no limit.
void check_structure(const Function& structure) {
    const Field k = even_points(earliest_end / 256, earliest_end, 256),
                far_k = even_points(140, 200, 7);
    const Field S = structure(k), far_S = structure(far_k);
    refuse_negative(k, S);
    const double spread = spread_of(far_S);
    const bool at_one =
        std::ranges::all_of(far_S, [](double s) { return std::abs(s - 1) < from_one; });
    if (at_one || (spread > 0 && spread < from_one * std::abs(far_S.back())))
        refuse_other_limit(far_k, far_S);
    else
        refuse_other_limit(k, S);
}

TabulatedStructure::TabulatedStructure(const Gas& gas, UserRows given, const SplineMaker& spline) {
    const UserRows rows = without_origin(std::move(given));
    k = rows.x;
    const size_t n = k.size();
    if (k.front() > latest_start || k.back() < earliest_end)
        refuse("the table of S covers k = %.6g to %.6g k_F, but must cover %g to %g", k.front(),
               k.back(), latest_start, earliest_end);

    // 1. Where the table leaves the plasmon limit open, it is divided by Bogoliubov's S, which has
    // it.
    const bool sparse = k.front() > wide_gap;
    const auto model = [sparse, plasmon = gas.plasma_energy()](double at) {
        return sparse ? at * at / std::hypot(at * at, plasmon) : 1;
    };
    Field x = k, y = tabulate(n, [&](size_t i) { return rows.y[i] / model(k[i]); }),
          noise = scatter(x, y);
    uncertainty =
        tabulate(n, [&](size_t i) { return std::max(rows.errors[i], noise[i] * model(k[i])); });
    refuse_negative(k, rows.y, standard_errors * largest_size(uncertainty));
    refuse_other_limit(k, rows.y, standard_errors * uncertainty.back());

    // 2. It gets its value at the origin. That ratio is even in k, and 1 there.
    if (sparse) {
        x = mirrored(x, -1, 0), y = mirrored(y, 1, 1), noise = mirrored(noise, 1, 0);
        // The choice of spline matters between such rows. That counts as an uncertainty of theirs.
        const Field between = tabulate(n, [&](size_t i) { return (x[n + i] + k[i]) / 2; });
        const Field cubic = spline(x, y, {}, 3)(between), quintic = spline(x, y, {}, 5)(between);
        for (size_t i = 0; i < n; ++i)
            uncertainty[i] =
                std::max(uncertainty[i], model(between[i]) * std::abs(cubic[i] - quintic[i]));
    } else if (k.front() > 0) {
        for (Field* column : {&x, &y, &noise}) column->insert(column->begin(), 0);
    }

    // 3. A spline joins the rows, and the cusp's tail follows it.
    const bool noisy = largest_size(noise) > clean;
    if (noisy) refuse_too_many_noisy_rows(n, "structure_factor");
    const Function joined = spline(x, y, noisy ? In(noise) : In(), 3);
    const double end = k.back(), last = model(end) * value_at(joined, end);
    S = [=](In at) {
        Field values = joined(tabulate(at.size(), [=](size_t j) { return std::min(at[j], end); }));
        for (size_t j = 0; j < at.size(); ++j)
            values[j] = at[j] <= end ? model(at[j]) * values[j]
                                     : 1 + (last - 1) * square(square(end / at[j]));
        return values;
    };
}

} // namespace jellium
