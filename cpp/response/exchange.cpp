#include "response/exchange.hpp"

#include "numerics/points.hpp"
#include "support/inverse_root.hpp"

namespace jellium {
namespace {

// Sum_1 Sum_2 for one q. The summand is symmetric, so only blocks on and above the diagonal run.
double exchange_sum(const ParticleHoles& pairs, double self_energy) {
    constexpr size_t group = 3, block = group * lanes;
    static_assert(ParticleHoles::padding % block == 0);
    // With AVX2, one pack of a group keeps the divider busy while the others use the multipliers.
    constexpr size_t divided = lanes == 4 ? 1 : 0;

    // Scaled so that the square of the denominator fits a float. Pairs for which it is `tiny` lie
    // so near the Fermi surface that they have no weight.
    constexpr double tiny = 1e-36;
    const double length = 1 / (1 + pairs.q), energy = length / pairs.q;
    const size_t n = pairs.size();
    Field D = pairs.energies(self_energy), z(n), radius2(n), weight = pairs.weight;
    each(n, [&, length, energy](size_t i) {
        D[i] *= energy;
        z[i] = pairs.z[i] * length;
        radius2[i] = (pairs.r2[i] + square(pairs.z[i])) * square(length);
    });

    // A row takes two passes, because one chain of dependent steps would be too long to overlap.
    Field squares(n), roots(n);
    double total = 0;
    for (size_t i = 0; i < n; ++i) {
        const size_t first = i / block * block;
        if (i == first) checkpoint(block * n);
        if (i == first) each(block, [&](size_t j) { weight[first + j] /= 2; });

        // The product of the two brackets is (Z^2 + r_2^2 - r_1^2)^2 + (2 r_1 Z)^2.
        const double z1 = z[i], D1 = D[i], diameter = 2 * length * std::sqrt(pairs.r2[i]);
        const double offset = square(z1) - square(diameter / 2);
        const double *z2 = z.data(), *D2 = D.data(), *p2 = radius2.data(), *w = weight.data();
        double *x = squares.data(), *y = roots.data();
        for (size_t start = first; start < n; start += block) {
#pragma GCC unroll 3
            for (size_t j = start, m = 0; m < group; ++m, j += lanes) {
                const Pack along = (offset + load(p2 + j)) + 2 * z1 * load(z2 + j);
                const Pack across = diameter * z1 + diameter * load(z2 + j),
                           gap = D1 + load(D2 + j);
                const Pack denominator2 = (along * along + across * across) * (gap * gap) + tiny;
                if (m < divided) {
                    store(y + j, root(denominator2));
                } else {
                    store(x + j, denominator2);
                    begin_inverse_root(denominator2, y + j);
                }
            }
        }
        Pack partial[group] = {};
        for (size_t start = first; start < n; start += block) {
#pragma GCC unroll 3
            for (size_t j = start, m = 0; m < group; ++m, j += lanes)
                partial[m] += m < divided ? load(w + j) / load(y + j)
                                          : load(w + j) * finish_inverse_root(load(x + j), y + j);
        }
        total += pairs.weight[i] * add_lanes(partial[0] + partial[1] + partial[2]);
    }
    return 2 * total * energy * square(length);
}

} // namespace

Rule exchange_momenta(size_t order) {
    return momentum_rule(order, clustered_rule(momentum_nodes(order), 2));
}

double exchange_energy(const Gas& gas, size_t order, Denominators denominators, size_t threads) {
    const Rule momenta = exchange_momenta(order), depth = depth_rule(order);
    const double integral = parallel_sum(momenta.size(), threads, [&](size_t index) {
        const ParticleHoles pairs(momenta.nodes[index], depth);
        return momenta.weights[index] * exchange_sum(pairs, self_energy(gas, denominators));
    });
    return 3 / (pi * pi) * integral;
}

double fock_coefficient(double q_min, size_t order, size_t threads) {
    const Field decades = geometric_edges(q_min * (1 - 1e-15), 1, 10); // even q_min = 1 has a panel
    const Rule momenta =
        momentum_rule(order, composite(gauss_rule(momentum_nodes(order)), decades));
    const Rule depth = depth_rule(order);
    const double integral = parallel_sum(momenta.size(), threads, [&](size_t index) {
        const ParticleHoles pairs(momenta.nodes[index], depth);
        double total = 0;
        for (size_t i = 0; i < pairs.size(); ++i) {
            checkpoint(pairs.size());
            total += pairs.weight[i] * pairs.fock_gap[i] *
                     sum(pairs.size(), [&, z = pairs.z[i]](size_t j) {
                         return pairs.weight[j] / square(z + pairs.z[j]);
                     });
        }
        return momenta.weights[index] * total / square(square(pairs.q));
    });
    return 6 * Space().alpha() / (pi * pi * pi) * integral;
}

} // namespace jellium
