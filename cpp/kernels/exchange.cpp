#include "exchange.hpp"

#include "inverse_root.hpp"

namespace jellium {
namespace {

// Sum_1 Sum_2 for one q. The summand is symmetric, so only blocks on and above the diagonal run.
double exchange_sum(const ParticleHoles& pairs, double self_energy) {
    constexpr size_t rows = 4;
    // Scaled so that the square of the denominator fits a float. Pairs for which it is `tiny` lie
    // so near the Fermi surface that they have no weight.
    constexpr double tiny = 1e-36;
    const double length = 1 / (1 + pairs.q), energy = length / pairs.q;
    const size_t n = pairs.size();
    Field D = pairs.energies(self_energy), z(n), r2(n);
    each(n, [&, length, energy](size_t i) {
        D[i] *= energy;
        z[i] = pairs.z[i] * length;
        r2[i] = pairs.r2[i] * square(length);
    });

    double total = 0;
    for (size_t i = 0; i < n; i += rows) {
        Pack partial[rows] = {};
        const auto accumulate = [&](size_t j, Pack weight) {
#pragma GCC unroll 4
            for (size_t a = 0; a < rows; ++a) {
                // The product of the two brackets is (Z^2 + r_2^2 - r_1^2)^2 + 4 r_1^2 Z^2.
                const Pack Z = z[i + a] + load(&z[j]), Z2 = Z * Z, gap = D[i + a] + load(&D[j]);
                const Pack t = Z2 + (load(&r2[j]) - r2[i + a]);
                const Pack denominator2 = (t * t + 4 * r2[i + a] * Z2) * (gap * gap) + tiny;
                // With AVX2, one row keeps the divider busy while the others use the multipliers.
                const bool divide = lanes == 4 && a == 0;
                partial[a] +=
                    divide ? weight / root(denominator2) : weight * inverse_root(denominator2);
            }
        };
        const size_t block = i / lanes * lanes, beyond = block + std::max(rows, lanes);
        for (size_t j = block; j < beyond; j += lanes) accumulate(j, 0.5 * load(&pairs.weight[j]));
        for (size_t j = beyond; j < n; j += lanes) accumulate(j, load(&pairs.weight[j]));
        for (size_t a = 0; a < rows; ++a) total += pairs.weight[i + a] * add_lanes(partial[a]);
    }
    return 2 * total * energy * square(length);
}

} // namespace

double exchange_integral(const Rule& momenta, const Rule& depth, double self_energy,
                         const Workers& workers) {
    return parallel_sum(momenta.size(), workers, [&](size_t index) {
        return momenta.weights[index] * exchange_sum({momenta.nodes[index], depth}, self_energy);
    });
}

double fock_shift_integral(const Rule& momenta, const Rule& depth, const Workers& workers) {
    return parallel_sum(momenta.size(), workers, [&](size_t index) {
        const ParticleHoles pairs(momenta.nodes[index], depth);
        double total = 0;
        for (size_t i = 0; i < pairs.size(); ++i)
            total += pairs.weight[i] * pairs.fock_gap[i] *
                     sum(pairs.size(), [&, z = pairs.z[i]](size_t j) {
                         return pairs.weight[j] / square(z + pairs.z[j]);
                     });
        return momenta.weights[index] * total / square(square(pairs.q));
    });
}

} // namespace jellium
