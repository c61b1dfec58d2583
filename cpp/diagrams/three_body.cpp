#include "diagrams/three_body.hpp"

#include "diagrams/legendre.hpp"
#include "interpolation/cubic_table.hpp"
#include "support/points.hpp"

namespace jellium {

double two_body_exchange(const Function& S, size_t order) {
    const Rule rule = gauss_rule(4 * order);
    const Field structure = S(tabulate(rule.size(), [&](size_t i) { return 2 * rule.nodes[i]; }));
    return -24 * sum(rule.size(), [&](size_t i) {
        const double x = rule.nodes[i], overlap_of_spheres = 1 - 1.5 * x + x * x * x / 2;
        return rule.weights[i] * (1 - structure[i]) * overlap_of_spheres * square(x * x);
    });
}

Field three_body_exchange(const Function& S, size_t order) {
    constexpr size_t samples = 2049; // the cubics are then good to 1e-11
    return three_body_terms(S(even_points(0, 2, samples)), order);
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
