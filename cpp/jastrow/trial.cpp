#include "jastrow/trial.hpp"

#include <algorithm>

#include "interpolation/breaks.hpp"
#include "support/exponential.hpp"
#include "transforms/transform.hpp"

namespace jellium {
namespace {

// coulomb times a column of the 1/r tail, plus inverse_square times that of the 1/r^2 tail.
template <class Coulomb>
Field tails(const Trial& trial, const GasTables& tables, In x, Coulomb coulomb,
            double (GasTables::*inverse_square)(double) const) {
    Field total = tabulate(x.size(), [&, a = trial.coulomb](size_t i) { return a * coulomb(i); });
    if (trial.inverse_square != 0)
        for (size_t i = 0; i < x.size(); ++i)
            total[i] += trial.inverse_square * (tables.*inverse_square)(x[i]);
    return total;
}

Field far_slope(const Trial& trial, const GasTables& tables) {
    const In r = tables.grid.r;
    const auto coulomb = [&](size_t i) { return -1 / square(r[i]) - tables.coulomb_slope[i]; };
    return tails(trial, tables, r, coulomb, &GasTables::inverse_square_slope);
}

Field far_transform(const Trial& trial, const GasTables& tables) {
    const In k = tables.grid.k;
    const auto coulomb = [&](size_t j) { return tables.coulomb.far_part[j]; };
    return tails(trial, tables, k, coulomb, &GasTables::inverse_square_transform);
}

} // namespace

Field Trial::far_part(const GasTables& tables) const {
    const In r = tables.grid.r;
    const auto tail = [&](size_t i) { return 1 / r[i] - tables.coulomb.near_part[i]; };
    return tails(*this, tables, r, tail, &GasTables::inverse_square);
}

Field Trial::slope(const GasTables& tables) const {
    Field total = far_slope(*this, tables);
    each(total.size(), [&](size_t i) { total[i] += near_slope[i]; });
    return total;
}

Trial yukawa_trial(const GasTables& tables, double a, double b) {
    const size_t n = tables.grid.points;
    const In r = tables.grid.r, k = tables.grid.k;
    Trial trial{a, 0, Field(n), Field(n), Field(n), Field(n)};
    const double negligible_past = std::max(60 / b, 8 / tables.kappa);
    const size_t inside = size_t(std::min(double(n), negligible_past / tables.grid.dr));
    std::ranges::fill(Out(trial.near_part).subspan(inside), 0.0);
    std::ranges::fill(Out(trial.near_slope).subspan(inside), 0.0);
    each(inside, [&, a, b](size_t i) {
        const double inverse = 1 / r[i], yukawa = exponential(-b * r[i]) * inverse;
        trial.near_part[i] = a * (tables.coulomb.near_part[i] - yukawa);
        trial.near_slope[i] = a * (tables.coulomb_slope[i] + yukawa * (b + inverse));
    });
    // phi = 4 pi a b^2 / k^2 (k^2 + b^2).
    each(n, [&, a, b](size_t j) {
        const double k2 = square(k[j]), far_part = a * tables.coulomb.far_part[j];
        trial.far_k[j] = far_part;
        trial.near_k[j] = 4 * pi * a * b * b / (k2 * (k2 + b * b)) - far_part;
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
