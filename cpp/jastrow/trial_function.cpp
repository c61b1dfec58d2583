#include "jastrow/trial_function.hpp"

#include "support/points.hpp"
#include "transforms/differences.hpp"

namespace jellium {
namespace {

double yukawa_form(double a, double b, double r) {
    return -a * exponential_pair(-b * r).less_one / r;
}

CurveTable tabulated(const TrialFunction& trial) {
    const Field close_in = tabulate(800, [](size_t i) { return 0.005 + 0.01 * int(i); });
    const Field r = end_to_end({close_in, geometric_points(8.005, 1e4, 900)});
    const Tail tail{{0, trial.tail.coulomb, trial.tail.inverse_square}};
    return CurveTable::from_origin(r, trial.u(r), {.tail = tail, .breaks = trial.roughness.breaks});
}

} // namespace

TrialFunction TrialFunction::yukawa(double a, double b) {
    const auto u = [=](In r) {
        return tabulate(r.size(), [=](size_t i) { return yukawa_form(a, b, r[i]); });
    };
    return {u, {a, 0}, b};
}

TrialFunction TrialFunction::four_parameter(double a, double b, double c, double d) {
    const auto u = [=](In r) {
        return tabulate(r.size(), [=](size_t i) {
            return yukawa_form(a, b, r[i]) + c / (square(r[i]) + d * d);
        });
    };
    return {u, {a, c}};
}

Trial TrialFunction::on(const GasTables& tables, const Roughness& of_all) const {
    if (yukawa_b) return yukawa_trial(tables, tail.coulomb, *yukawa_b);
    const Grid& grid = tables.grid;
    ValuesAndSlopes found;
    if (!samples.empty()) {
        found.values.resize(grid.points);
        resample(samples, sample_step, found.values, grid.dr);
    } else if (slopes_from_samples && of_all.breaks.empty()) {
        found.values = u(grid.r);
    } else {
        found = with_slopes(u, grid.r, of_all);
    }
    if (found.slopes.empty()) found.slopes = slope_of_samples(grid, found.values);
    return sampled_trial(tables, found.values, found.slopes, of_all.breaks, tail.coulomb,
                         tail.inverse_square);
}

LazyTable TrialFunction::table() const {
    if (from_user) return LazyTable(tabulated(*this));
    return LazyTable([trial = *this] { return tabulated(trial); });
}

} // namespace jellium
