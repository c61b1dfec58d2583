#include "transforms/differences.hpp"

namespace jellium {
namespace {

// Of the samples one to four steps ahead, for a slope of eighth order. Those behind count
// negatively.
constexpr std::array central_weights{4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280};
constexpr size_t reach = central_weights.size();

// Of the first ten samples, for the slope at each of the first six. bench/origin_stencil.py finds
// them.
constexpr size_t origin_rows = 6, origin_columns = 10;
constexpr double origin_weights[origin_rows][origin_columns]{
    {-2.72319638994408, 7.94439762728447, -13.6428670559493, 17.8589362012685, -16.5330576757145,
     10.5119591228367, -4.36674050735219, 1.06714517208249, -0.116578259636048,
     1.76512333418113e-06},
    {-0.129737666386724, -1.61414437173107, 3.67641408231995, -3.92051027610228, 3.43058531571926,
     -2.11849064043327, 0.86053750549157, -0.206965019851317, 0.0223105580713577,
     5.12903087770426e-07},
    {0.0152139278262679, -0.275789555212973, -0.96091664816569, 1.99631225634761, -1.23194253142034,
     0.650301317363176, -0.24303057521456, 0.0556810461512406, -0.00582888866818561,
     -3.49006521281335e-07},
    {-0.00746956371521481, 0.0946414597311164, -0.594399096628721, -0.265321135162763,
     1.04226553779311, -0.355358102837418, 0.103356392480641, -0.0194344604279831,
     0.00171934876357499, -3.79996378406218e-07},
    {0.00293095136346017, -0.0206574595646082, 0.121128696177107, -0.637961608625193,
     -0.187451788593739, 0.932394239489152, -0.258046777961407, 0.0529089112691532,
     -0.00524561088507321, 4.47331115952844e-07},
    {-0.000211174875488156, -0.00195064317262246, -0.00896615280029407, 0.140259992418204,
     -0.733948882509495, -0.044285689286628, 0.818888455762746, -0.204852779589146,
     0.038636195937316, -0.00356932188459053},
};

// Of the sample `column`, for the slope at the sample `row`.
double weight_of(size_t row, size_t column) {
    if (row < origin_rows) return column < origin_columns ? origin_weights[row][column] : 0;
    const size_t distance = row > column ? row - column : column - row;
    if (distance == 0 || distance > reach) return 0;
    return column > row ? central_weights[distance - 1] : -central_weights[distance - 1];
}

// The first `reach` slopes are left unset. At the far end f is flat, and a parabola will do.
Field slopes_past_origin(In f, double dr) {
    const size_t n = f.size();
    Field slope(n);
    each(n - 2 * reach, [f, per_step = 1 / dr, inner = Out(slope).subspan(reach)](size_t i) {
        const auto across = [=](size_t m) {
            return central_weights[m - 1] * (f[i + reach + m] - f[i + reach - m]);
        };
        inner[i] = per_step * (across(1) + across(2) + across(3) + across(4));
    });
    for (size_t i = n - reach; i < n; ++i)
        slope[i] = (3 * f[i] - 4 * f[i - 1] + f[i - 2]) / (2 * dr);
    return slope;
}

} // namespace

Field slope_of_samples(const Grid& grid, In f) {
    Field slope = slopes_past_origin(f, grid.dr);
    for (size_t i = 0; i < origin_rows; ++i)
        slope[i] =
            sum(origin_columns, [=](size_t m) { return origin_weights[i][m] * f[m]; }) / grid.dr;
    return slope;
}

double cusp_of_samples(const Grid& grid, In f) {
    constexpr double weights[]{-775785, 3345035,  -7560609, 11129055, -10997175,
                               7271985, -3098235, 771109,   -85380},
        unit = 107520;
    return sum(std::size(weights), [&](size_t i) { return weights[i] * f[i]; }) / (unit * grid.dr);
}

Field inflow_of_samples(const Grid& grid, In flux) {
    const In r = grid.r;
    const Field through_sphere =
        tabulate(grid.points, [=](size_t i) { return square(r[i]) * flux[i]; });
    Field inflow = slopes_past_origin(through_sphere, grid.dr);
    for (size_t m = 0; m < origin_columns; ++m)
        inflow[m] = -sum(origin_columns + reach, [&](size_t i) {
            return weight_of(i, m) * through_sphere[i];
        }) / grid.dr;
    each(grid.points, [&](size_t i) { inflow[i] /= -square(r[i]); });
    return inflow;
}

} // namespace jellium
