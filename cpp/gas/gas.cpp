#include "gas/gas.hpp"

#include <algorithm>
#include <stdexcept>

#include "numerics/quadrature.hpp"

namespace jellium {
namespace {

// The power series of j_l(r) / r^l from its term number `start` on, scaled so that this is `first`.
double bessel_series(double first, int start, int l, double r) {
    double term = first, total = 0;
    for (int n = start; n < start + 10; ++n) {
        total += term;
        term *= -r * r / ((2 * n + 2) * (2 * n + 2 * l + 3));
    }
    return total;
}

// -l'(r) / r = 3 j_2(r) / r^2.
double slater_fall(double r) {
    if (r <= 1) return bessel_series(0.2, 0, 2, r);
    return 3 * ((3 - r * r) * std::sin(r) - 3 * r * std::cos(r)) / (r * square(r * r));
}

} // namespace

double one_minus_slater(double r) {
    if (r <= 1) return bessel_series(r * r / 10, 1, 1, r);
    return 1 - 3 * (std::sin(r) - r * std::cos(r)) / (r * r * r);
}

IdealGas::IdealGas(double degeneracy, double polarisation) : nu(degeneracy), zeta(polarisation) {
    const double z = std::abs(zeta);
    if (!(nu >= 1 && z <= 1) || (z != 0 && nu != 2))
        throw std::invalid_argument("nu must be at least 1, and 2 if there is a polarisation");
    if (z > 0) {
        seas.push_back({1, (1 + z) / 2, (1 + z) / 2});
        if (z < 1) seas.push_back({std::cbrt((1 - z) / (1 + z)), (1 - z) / 2, (1 - z) / 2});
        contact = (1 - z) * (1 + z) / 2;
    } else if (std::isfinite(nu)) {
        seas.push_back({1, 1 / nu, 1});
        contact = 1 - 1 / nu;
    }
    const double species = seas.empty() ? 2 : nu / (1 + z);
    density = species / (6 * pi * pi);
    scale = std::pow(species / 2, 1.0 / 3);
    double curvature = 0;
    for (const Sea& sea : seas) {
        slope += 0.75 * sea.share / sea.k;
        curvature += sea.share * sea.fraction * square(sea.k) / 5;
    }
    core = std::sqrt(contact / curvature);
}

double IdealGas::structure(double k) const {
    double total = seas.empty() ? 1 : 0;
    for (const Sea& sea : seas) total += sea.share * sea_structure(k / sea.k);
    return total;
}

Field IdealGas::kinks() const {
    return tabulate(seas.size(), [&](size_t s) { return 2 * seas[seas.size() - 1 - s].k; });
}

// In a form that keeps its digits where it vanishes.
double IdealGas::pair(double r) const {
    double total = contact;
    for (const Sea& sea : seas) {
        const double hole = one_minus_slater(sea.k * r);
        total += sea.share * sea.fraction * hole * (2 - hole);
    }
    return total;
}

double IdealGas::pair_slope(double r) const {
    double total = 0;
    for (const Sea& sea : seas) {
        const double x = sea.k * r;
        total +=
            2 * sea.share * sea.fraction * sea.k * (1 - one_minus_slater(x)) * x * slater_fall(x);
    }
    return total;
}

// The Laplacian of l is -l - 2 l' / r.
double IdealGas::pair_laplacian(double r) const {
    double total = 0;
    for (const Sea& sea : seas) {
        const double x = sea.k * r, l = 1 - one_minus_slater(x), fall = slater_fall(x);
        total -=
            2 * sea.share * sea.fraction * square(sea.k) * (square(x * fall) + l * (2 * fall - l));
    }
    return total;
}

double Interaction::shape(double k) const {
    switch (kind) {
    case Kind::erf: return exponential(-square(k / (2 * mu)));
    case Kind::erfc: return -exponential_pair(-square(k / (2 * mu))).less_one;
    case Kind::yukawa: return k * k / (k * k + mu * mu);
    case Kind::coulomb: break;
    }
    return 1;
}

double Interaction::near(double r, double kappa) const {
    if (kind == Kind::erf) return 0;
    if (kind == Kind::yukawa && mu > 8 * kappa) return exponential(-mu * r) / r;
    if (kind == Kind::yukawa) {
        const double x = kappa * r, y = mu / (2 * kappa);
        if (x > 12) return 0;
        return (std::exp(mu * r) * std::erfc(x + y) + std::exp(-mu * r) * std::erfc(x - y)) /
               (2 * r);
    }
    const double x = std::max(kappa, mu) * r;
    return x < 7 ? std::erfc(x) / r : 0;
}

double Interaction::far(double k, double kappa) const {
    const auto gaussian = [k](double width) { return exponential(-square(k / (2 * width))); };
    switch (kind) {
    case Kind::erf: return 4 * pi * gaussian(mu) / (k * k);
    case Kind::erfc: return mu < kappa ? 4 * pi * (gaussian(kappa) - gaussian(mu)) / (k * k) : 0;
    case Kind::yukawa:
        if (mu > 8 * kappa) return 0;
        return 4 * pi * exponential(-(k * k + mu * mu) / square(2 * kappa)) / (k * k + mu * mu);
    case Kind::coulomb: break;
    }
    return 4 * pi * gaussian(kappa) / (k * k);
}

Gas::Gas(double radius, double nu, double zeta, Interaction::Kind kind, double screening)
    : rs(radius), mu(screening), ideal(nu, zeta), kf(1 / (alpha * rs * ideal.scale)),
      v{kind, 2 / kf, mu / kf} {
    if (!(rs > 0 && std::isfinite(rs + mu)))
        throw std::invalid_argument("rs must be positive, and mu finite");
    if (kind == Interaction::Kind::coulomb ? mu != 0 : !(mu > 0))
        throw std::invalid_argument(
            "mu must be positive for a screened interaction, and else zero");
}

double Gas::kinetic_energy() const {
    double total = 0;
    for (const Sea& sea : ideal.seas) total += 0.6 * sea.share * square(sea.k);
    return total * rydbergs();
}

// E_x = (1/2) int_k v (S_I - 1). With the Coulomb interaction, one sea has -3 k / 2 pi Ry bohr.
double Gas::exchange_energy() const {
    double total = 0;
    for (const Sea& sea : ideal.seas) {
        const Rule rule = composite(gauss_rule(16), panel_edges(2 * sea.k, 2));
        double screened = 0, bare = 0;
        for (size_t i = 0; i < rule.size(); ++i) {
            const double hole = rule.weights[i] * (1 - sea_structure(rule.nodes[i] / sea.k));
            screened += hole * v.shape(rule.nodes[i]);
            bare += hole;
        }
        total += sea.share * sea.k * (screened / bare);
    }
    return -1.5 * kf / pi * total;
}

JastrowTail Gas::plasmon_tail() const {
    return {2 * v.e2 / plasma_energy(),
            fermions() ? -1 / (2 * pi * pi * ideal.density * ideal.slope) : 0};
}

// u'(0) is -e^2/4 where only parallel spins meet, and twice that within the core of g_I.
std::vector<CuspTerm> Gas::cusp() const {
    if (!v.singular()) return {};
    const double wide = ideal.scale, slope = v.e2 / 4;
    if (ideal.contact == 0) return {{slope / wide, wide}};
    if (ideal.core * wide >= 1) return {{2 * slope / wide, wide}};
    return {{slope / wide, wide}, {slope * ideal.core, 1 / ideal.core}};
}

Field Gas::panel_edges(double highest, double ratio) const {
    const double plasma = plasma_energy();
    // Bosons with a short-ranged interaction have sound only below the inverse healing length.
    const double healing = !fermions() && !v.has_plasmon() ? plasma * plasma / v.mu : 1;
    const double lowest = std::min({plasma, v.mu > 0 ? v.mu : 1, healing, 1.0}) / 3;
    Field stops{std::min(lowest, highest / 2), highest};
    for (const Sea& sea : ideal.seas)
        if (2 * sea.k < highest) stops.push_back(2 * sea.k);
    std::ranges::sort(stops);
    Field edges{0, stops[0]};
    for (size_t s = 1; s < stops.size(); ++s) {
        const double span = stops[s] / stops[s - 1],
                     count = std::ceil(std::log(span) / std::log(ratio));
        for (double i = count; i-- > 0;) edges.push_back(stops[s] * std::pow(span, -i / count));
    }
    return edges;
}

} // namespace jellium
