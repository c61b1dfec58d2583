#include "jastrow/trial.hpp"

#include <algorithm>

#include "interpolation/breaks.hpp"
#include "support/exponential.hpp"
#include "support/points.hpp"
#include "transforms/transform.hpp"

namespace jellium {
namespace {

// For a table that ends before the grid does.
void add_short_table(Out total, double factor, In table) {
    add_multiple(total.first(std::min(total.size(), table.size())), factor, table);
}

// Adds the trial's multiple of a column of the 1/r^2 tail.
Field with_inverse_square(Field total, const Trial& trial, const GasTables& tables, In x,
                          double (GasTables::*column)(double) const) {
    if (trial.inverse_square != 0)
        for (size_t i = 0; i < x.size(); ++i)
            total[i] += trial.inverse_square * (tables.*column)(x[i]);
    return total;
}

Field far_slope(const Trial& trial, const GasTables& tables) {
    const In r = tables.grid.r;
    Field total =
        tabulate(r.size(), [r, a = trial.coulomb](size_t i) { return -a / square(r[i]); });
    add_short_table(total, -trial.coulomb, tables.coulomb_slope);
    return with_inverse_square(std::move(total), trial, tables, r,
                               &GasTables::inverse_square_slope);
}

Field far_transform(const Trial& trial, const GasTables& tables) {
    Field total(tables.grid.points, 0.0);
    add_short_table(total, trial.coulomb, tables.coulomb.far_part);
    return with_inverse_square(std::move(total), trial, tables, tables.grid.k,
                               &GasTables::inverse_square_transform);
}

} // namespace

Field Trial::far_part(const GasTables& tables) const {
    const In r = tables.grid.r;
    Field total = tabulate(r.size(), [r, a = coulomb](size_t i) { return a / r[i]; });
    add_short_table(total, -coulomb, tables.coulomb.near_part);
    return with_inverse_square(std::move(total), *this, tables, r, &GasTables::inverse_square);
}

Field Trial::slope(const GasTables& tables) const {
    Field total = far_slope(*this, tables);
    each(total.size(), [&](size_t i) { total[i] += near_slope[i]; });
    return total;
}

Trial yukawa_trial(const GasTables& tables, double a, double b) {
    const size_t n = tables.grid.points;
    const In r = tables.grid.r, k = tables.grid.k;
    Trial trial{a, 0, Field(n), Field(n), Field(n), {}};
    const double negligible_past = std::max(60 / b, 8 / tables.kappa);
    const size_t inside = size_t(std::min(double(n), negligible_past / tables.grid.dr));
    std::ranges::fill(Out(trial.near_part).subspan(inside), 0.0);
    std::ranges::fill(Out(trial.near_slope).subspan(inside), 0.0);
    each(inside, [&, a, b](size_t i) {
        const double inverse = 1 / r[i], yukawa = exponential(-b * r[i]) * inverse;
        trial.near_part[i] = -a * yukawa;
        trial.near_slope[i] = a * yukawa * (b + inverse);
    });
    add_short_table(Out(trial.near_part).first(inside), a, tables.coulomb.near_part);
    add_short_table(Out(trial.near_slope).first(inside), a, tables.coulomb_slope);
    // phi = 4 pi a b^2 / k^2 (k^2 + b^2).
    trial.far_k = far_transform(trial, tables);
    each(n, [&, a, b](size_t j) {
        const double k2 = square(k[j]);
        trial.near_k[j] = 4 * pi * a * b * b / (k2 * (k2 + b * b)) - trial.far_k[j];
    });
    return trial;
}

Trial sampled_trial(const GasTables& tables, In u, In slope, In breaks, double coulomb,
                    double inverse_square) {
    const size_t n = tables.grid.points;
    Trial trial{coulomb, inverse_square, {}, {}, Field(n), {}};
    const Field far_part = trial.far_part(tables), tail_slope = far_slope(trial, tables);
    trial.near_part = tabulate(n, [&](size_t i) { return u[i] - far_part[i]; });
    trial.near_slope = tabulate(n, [&](size_t i) { return slope[i] - tail_slope[i]; });
    trial.far_k = far_transform(trial, tables);
    trial.near_k = trial.near_part;
    trial.kinks = Breaks(tables.grid, breaks);
    trial.kinks.correct(trial.near_k);
    Transform(tables.grid).to_k(trial.near_k, trial.near_k, tables.grid.slope_at_origin(u));
    return trial;
}

} // namespace jellium
