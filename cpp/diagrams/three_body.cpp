#include "diagrams/three_body.hpp"

#include "diagrams/legendre.hpp"
#include "interpolation/cubic_table.hpp"
#include "support/points.hpp"

namespace jellium {

Field sphere_wavenumbers() { return even_points(0, 2, sphere_samples); }

// The weight of dS is at most 0.35 in the two-body integral. In the other it is at most 0.2 for an
// S between 0 and 1, and grows as the square of any other.
double sensitivity_to(In structure) {
    const auto [least, most] = std::ranges::minmax(structure);
    return 0.35 + 0.2 * square(std::max({1.0, most, 1 - least}));
}

// A jump J makes the sizes of the fourth differences add up to 8 J, and misplaces at most a step's
// worth of it.
double sampling_error(In S) {
    const double step = 2 / double(S.size() - 1);
    const double differences = sum(S.size() - 4, [=](size_t i) {
        return std::abs(S[i] + S[i + 4] - 4 * (S[i + 1] + S[i + 3]) + 6 * S[i + 2]);
    });
    return sensitivity_to(S) * step * differences / 8;
}

// The integrand is flat at both ends, so the trapezoid rule is of fourth order. These weights are
// Richardson's extrapolation of it, from every sample and every second one.
double two_body_exchange(In structure) {
    const double step = 1 / double(structure.size() - 1);
    return -24 * step * sum(structure.size(), [=](size_t i) {
        const double x = int(i) * step, overlap_of_spheres = 1 - 1.5 * x + x * x * x / 2;
        const double weight = (14 + 2 * (int(i) & 1)) * (1.0 / 15);
        return weight * (1 - structure[i]) * overlap_of_spheres * square(x * x);
    });
}

// W_n = -(3/4)^3 (2n + 1) int x1^2 x2^2 x3^2 a_n(x1, x2) b_n(x1, x3) b_n(x2, x3), where x x' a_n
// and x x' b_n are the moments of xi^3 S and xi (1 - S).
Field three_body_terms(In structure, size_t order) {
    const Rule rule = gauss_rule(order);
    const size_t terms = order / 2 + 1;
    const CubicTable<1> table({structure}, 0, 2 / double(structure.size() - 1));
    const Field sides = tabulate(rule.size(), [&](size_t i) { return std::sqrt(rule.weights[i]); });
    const auto moments = legendre_moments<2>(rule.nodes, sides, rule, 2, terms, [&](Pack xi) {
        const Pack S = table(xi)[0];
        return std::array{xi * xi * xi * S, xi * (1 - S)};
    });
    Field W(terms);
    for (size_t n = 0; n < terms; ++n) {
        const auto& [a, b] = moments[n];
        W[n] = -27.0 / 64 * double(2 * n + 1) * overlap(a, symmetric_square(b));
    }
    return W;
}

} // namespace jellium
