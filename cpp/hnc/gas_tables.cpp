#include "hnc/gas_tables.hpp"

#include "support/cache.hpp"

namespace jellium {
namespace {

// For a function that only falls. On a large grid that takes few of the points.
template <class Value> Field until_negligible(size_t points, Value value) {
    constexpr double negligible = 1e-30;
    size_t count = 1;
    while (count < points && std::abs(value(count - 1)) > negligible) count += 1 + count / 16;
    return tabulate(std::min(count, points), value);
}

} // namespace

GasTables::GasTables(size_t points, double dr, const IdealGas& gas)
    : grid(points, dr), ideal(gas), ideal_g(gas.pair(grid.r)), ideal_S(gas.structure(grid.k)),
      coulomb(split(Interaction())),
      coulomb_slope(tabulate(coulomb.near_part.size(), [&](size_t i) {
          const double r = grid.r[i];
          return -(coulomb.near_part[i] +
                   2 * kappa / std::sqrt(pi) * exponential(-square(kappa * r))) /
                 r;
      })) {}

std::shared_ptr<const GasTables> shared_tables(Shape shape, const IdealGas& ideal) {
    return cached(std::pair{shape, ideal.key()},
                  [&] { return GasTables(shape.points, shape.dr, ideal); });
}

Potential GasTables::split(const Interaction& v) const {
    return {until_negligible(grid.points, [&](size_t i) { return v.near_part(grid.r[i], kappa); }),
            until_negligible(grid.points, [&](size_t j) { return v.far_part(grid.k[j], kappa); })};
}

double GasTables::potential_energy(const Potential& v, In weight, In g, In S) const {
    const double near_part =
        grid.integrate_r([&](size_t i) { return weight[i] * (g[i] - ideal_g[i]) * v.near_part[i]; },
                         v.near_part.size());
    const double far_part = grid.integrate_k(
        [&](size_t j) { return (S[j] - ideal_S[j]) * v.far_part[j]; }, v.far_part.size());
    return (density * near_part + far_part) / 2;
}

double GasTables::inverse_square(double r) const {
    return -std::expm1(-square(kappa * r)) / (r * r);
}

double GasTables::inverse_square_slope(double r) const {
    return 2 * (square(kappa) * exponential(-square(kappa * r)) - inverse_square(r)) / r;
}

double GasTables::inverse_square_transform(double k) const {
    return k < 30 * kappa ? 2 * pi * pi * std::erfc(k / (2 * kappa)) / k : 0;
}

} // namespace jellium
