#include "diagrams/triplets.hpp"

#include "interpolation/cubic_table.hpp"
#include "support/inverse_root.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// a + b t + c t^2 + d t^3.
struct Cubic {
    Pack a, b, c, d;
};

// p + (u + v t) q, for a quadratic q.
[[gnu::always_inline]] inline Cubic add_product(Cubic p, Pack u, Pack v, Cubic q) {
    return {p.a + u * q.a, p.b + u * q.b + v * q.a, p.c + u * q.c + v * q.b, p.d + v * q.c};
}

// (a + b t)(c + d t).
[[gnu::always_inline]] inline Cubic product(Pack a, Pack b, Pack c, Pack d) {
    return {a * c, a * d + b * c, b * d, Pack{}};
}

// N^2 / D at t = 1, less its series up to t^2.
[[gnu::always_inline]] inline Pack remainder(Cubic N, Cubic D) {
    const Pack whole = N.a + N.b + N.c + N.d, at_one = D.a + D.b + D.c, common = 1 / (D.a * at_one);
    const Pack inverse = common * at_one, zeroth = N.a * N.a * inverse;
    const Pack first = (2 * N.a * N.b - zeroth * D.b) * inverse;
    const Pack second = (N.b * N.b + 2 * N.a * N.c - first * D.b - zeroth * D.c) * inverse;
    return whole * whole * common * D.a - zeroth - first - second;
}

// Heron's formula, for the sides k2 + t k3, k2 and k3.
[[gnu::always_inline]] inline Pack area(Pack k2, double k3, double t) {
    return k3 / 4 * root((1 - t * t) * ((2 * k2 + t * k3) * (2 * k2 + t * k3) - k3 * k3));
}

} // namespace

// The range grows with the order, so that refining shows its error too.
TripletGrid::TripletGrid(const FluidInK& fluid, size_t order)
    : rule(gauss_rule(order + 1)), longest(rule), space(fluid.gas.ideal.space),
      density(fluid.gas.ideal.density) {
    // In a plane, the measure has an inverse square root where the triangle is flat.
    if (space.plane()) longest = stretched(clustered_rule(order + 2, 2), 1, 0);
    const double highest = double(5 + order) * fluid.gas.ideal.scale;
    Field k = even_points(0, 2 * highest, 40 * order * (5 + order));
    step = k[1];
    k[0] = 1e-12; // S - S_I is 0 / 0 at the origin
    auto spectrum = fluid.at(k, FluidInK::With::structure);
    ideal = std::move(spectrum.ideal);
    delta_S = std::move(spectrum.delta_S);
    edges = fluid.gas.panel_edges(highest, 2);
}

double triplet_energy(const FluidInK& fluid, size_t order) {
    return triplet_integral({fluid, order});
}

// The integrand is N^2 / D, with N = Sum k1.k2 (1 - S1)(1 - S2) S3 and D = Sum k1^2 S2 S3. It is
// symmetric, so k3 < k2 < k1 < k2 + k3 is a sixth of it. The measure is k1 k2 k3 / 8 pi^4, and in a
// plane pi over the triangle's area times that.
double triplet_integral(const TripletGrid& grid) {
    const Rule &rule = grid.rule, &longest = grid.longest;
    const In edges = grid.edges;
    const CubicTable<2> structure({grid.ideal, grid.delta_S}, 0, grid.step);
    const Rule shortest = composite(rule, edges);
    Pack total{};
    for (size_t i = 0; i < shortest.size(); ++i) {
        const double k3 = shortest.nodes[i];
        const auto [S3, dS3] = structure(broadcast(k3));
        Field above(edges.begin() + std::ptrdiff_t(i / rule.size()), edges.end());
        above[0] = k3;
        Rule middle = composite(rule, above);
        middle.nodes.resize(round_up(middle.size(), lanes), k3);
        middle.weights.resize(middle.size(), 0.0);
        checkpoint(10 * middle.size() * rule.size());

        for (size_t j = 0; j < middle.size(); j += lanes) {
            const Pack k2 = load(&middle.nodes[j]);
            const auto [S2, dS2] = structure(k2);
            const Cubic both = product(S2, dS2, S3, dS3),
                        neither = product(1 - S2, -dS2, 1 - S3, -dS3);
            const Cubic only2 = product(S2, dS2, 1 - S3, -dS3),
                        only3 = product(1 - S2, -dS2, S3, dS3);
            const Pack q2 = k2 * k2, q3 = broadcast(k3 * k3);
            const Pack cross = q2 * S3 + q3 * S2, d_cross = q2 * dS3 + q3 * dS2;
            Pack inner{};
            for (size_t m = 0; m < longest.size(); ++m) {
                const Pack k1 = k2 + k3 * longest.nodes[m], q1 = k1 * k1;
                const auto [S1, dS1] = structure(k1);
                const Pack dot12 = (q3 - q1 - q2) / 2, dot13 = (q2 - q1 - q3) / 2,
                           dot23 = (q1 - q2 - q3) / 2;
                const Cubic with_hole{dot12 * only3.a + dot13 * only2.a,
                                      dot12 * only3.b + dot13 * only2.b,
                                      dot12 * only3.c + dot13 * only2.c, Pack{}};
                Cubic N = add_product(Cubic(), 1 - S1, -dS1, with_hole);
                N = add_product(N, dot23 * S1, dot23 * dS1, neither);
                const Cubic D = add_product(product(S1, dS1, cross, d_cross), q1, Pack{}, both);
                Pack measure = longest.weights[m] * k1;
                if (grid.space.plane()) measure *= pi / area(k2, k3, longest.nodes[m]);
                inner += measure * remainder(N, D);
            }
            total += shortest.weights[i] * k3 * k3 * load(&middle.weights[j]) * k2 * inner;
        }
    }
    return -add_lanes(total) / (32 * square(pi * pi * grid.density));
}

} // namespace jellium
