#include "exports/local_density.hpp"

#include "numerics/points.hpp"

namespace jellium {
namespace {

// The ln(mu / k_F) between which the odds are tabulated. Past both they follow a power law.
constexpr double lowest = -16, highest = 7;
constexpr size_t samples = 185;
// In Ry bohr: rs times the energy of the Wigner crystal.
constexpr double madelung = -1.79186;

// By a difference of fourth order.
Spline derivative(const Spline& f, In x) {
    constexpr double h = 0.01;
    return {x, tabulate(x.size(), [&](size_t i) {
                return (8 * (f(x[i] + h) - f(x[i] - h)) - f(x[i] + 2 * h) + f(x[i] - 2 * h)) /
                       (12 * h);
            })};
}

} // namespace

LocalExchange::LocalExchange(const Screening& screening, bool long_range) : mu_(screening.mu) {
    if (mu_ == 0) return;
    const Gas coulomb(1, IdealGas(1));
    const bool own_share = long_range == (screening.kind == Screening::Kind::erf);
    const Field x = even_points(lowest - 1, highest + 1, samples);
    Field odds;
    for (const double place : x) {
        const Gas gas(1, coulomb.ideal, {screening.kind, coulomb.kf * std::exp(place)});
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
                     rest = 1 / (1 + odds);
        share = odds * rest;
        first = -share * rest * slope / 3;
        second = share * rest * ((rest - share) * slope * slope + curvature) / 9;
    }
    return {slater * share, slater * (4 * share / 3 + first),
            slater * (4 * share / 9 + 5 * first / 3 + second)};
}

std::pair<double, double> correlation_limits(double zeta) {
    const double up = std::cbrt(1 + zeta), down = std::cbrt(1 - zeta), ring = 1 - std::log(2);
    const auto lost = [](double own, double other) {
        return own > 0 ? own * own * own * std::log1p(other / own) : 0;
    };
    const double mixed = up * down * (up + down) - lost(up, down) - lost(down, up);
    return {(ring + mixed / 2) / (pi * pi), madelung - Gas(1, IdealGas(2, zeta)).exchange_energy()};
}

} // namespace jellium
