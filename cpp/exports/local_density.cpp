#include "exports/local_density.hpp"

#include "support/points.hpp"

namespace jellium {
namespace {

// The ln(mu / k_F) between which the odds are tabulated. Past both they follow a power law.
constexpr double lowest = -16, highest = 7;
constexpr size_t samples = 185;

// By a difference of fourth order.
Spline derivative(const Spline& f, In x) {
    constexpr double h = 0.01;
    return {x, tabulate(x.size(), [&](size_t i) {
                return (8 * (f(x[i] + h) - f(x[i] - h)) - f(x[i] + 2 * h) + f(x[i] - 2 * h)) /
                       (12 * h);
            })};
}

} // namespace

LocalExchange::LocalExchange(const Gas& screened, bool long_range) : mu_(screened.screening.value) {
    if (mu_ == 0) return;
    const Gas coulomb(1, IdealGas(1));
    const bool own_share = long_range == screened.v.has_plasmon();
    const Field x = even_points(lowest - 1, highest + 1, samples);
    Field odds;
    for (const double place : x) {
        Screening screening = screened.screening;
        screening.value = coulomb.kf * std::exp(place);
        const Gas gas(1, coulomb.ideal, screening);
        const double share = gas.exchange_energy() / coulomb.exchange_energy();
        odds.push_back((own_share ? 1 : -1) * std::log(share / (1 - share)));
    }
    log_odds_[0] = Spline(x, odds);
    for (size_t order = 1; order < 3; ++order)
        log_odds_[order] = derivative(log_odds_[order - 1], x);
}

std::array<double, 3> LocalExchange::operator()(double n) const {
    const double kf = std::cbrt(6 * pi * pi * n), slater = -0.75 / pi * kf;
    double share = 1, first = 0, second = 0; // the last two are its derivatives by ln n
    if (mu_ > 0) {
        const double place = std::log(mu_ / kf), inside = std::clamp(place, lowest, highest);
        const double slope = log_odds_[1](inside),
                     curvature = place == inside ? log_odds_[2](inside) : 0;
        const double odds = std::exp(log_odds_[0](inside) + slope * (place - inside)),
                     other = 1 / (1 + odds);
        share = odds * other;
        first = -share * other * slope / 3;
        second = share * other * ((other - share) * slope * slope + curvature) / 9;
    }
    return {slater * share, slater * (4 * share / 3 + first),
            slater * (4 * share / 9 + 5 * first / 3 + second)};
}

// The long range is what the gas itself has if it keeps its 1/r tail, and otherwise what it lacks.
LocalDensity::LocalDensity(const LocalTheory& theory, const Gas& gas, bool complement)
    : exchange_(gas, gas.v.has_plasmon() != complement),
      correlation_(theory, gas, gas.v.has_plasmon() != complement) {}

std::array<double, 6> LocalDensity::operator()(double up, double down) const {
    // A density below the first counts as none. A spin's share counts as at least the second, since
    // the second derivatives diverge at full polarisation.
    constexpr double empty = 1e-30, least_share = 1e-20;
    const double n = up + down;
    if (!(n > empty)) return {};
    const double a = std::max(up / n, least_share), b = std::max(down / n, least_share);
    const auto [e, by_zeta, by_zeta_twice] =
        correlation_(std::log(3 / (4 * pi * n)) / 3, a - b, 4 * a * b);
    const auto x_up = exchange_(n * a), x_down = exchange_(n * b);

    // n d/dn_s = -(1/3) d/dx + lever_s d/d(zeta), and a hartree is two rydbergs.
    const double lever_up = 2 * b, lever_down = -2 * a;
    const auto first = [e = e, by_zeta = by_zeta](double s) {
        return (e.value - e.first / 3 + s * by_zeta.value) / 2;
    };
    const auto second = [e = e, once = by_zeta, twice = by_zeta_twice](double s, double t) {
        return (e.second / 9 - e.first / 3 - (s + t) * once.first / 3 + s * t * twice.value) / 2;
    };
    return {e.value / 2 + a * x_up[0] + b * x_down[0],
            first(lever_up) + x_up[1],
            first(lever_down) + x_down[1],
            (second(lever_up, lever_up) + x_up[2] / a) / n,
            second(lever_up, lever_down) / n,
            (second(lever_down, lever_down) + x_down[2] / b) / n};
}

} // namespace jellium
