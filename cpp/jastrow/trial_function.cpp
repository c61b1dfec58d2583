#include "jastrow/trial_function.hpp"

#include "support/points.hpp"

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

Trial TrialFunction::on(const GasTables& tables) const {
    if (yukawa_b) return yukawa_trial(tables, tail.coulomb, *yukawa_b);
    const auto [values, slopes] = with_slopes(u, tables.grid.r, roughness);
    return sampled_trial(tables, values, slopes, roughness.breaks, tail.coulomb,
                         tail.inverse_square);
}

LazyTable TrialFunction::table() const {
    if (from_user) return LazyTable(tabulated(*this));
    return LazyTable([trial = *this] { return tabulated(trial); });
}

} // namespace jellium
