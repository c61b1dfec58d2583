#include "rings_and_exchange/exchange.hpp"

#include <optional>

#include "support/inverse_root.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// Sum_1 Sum_2 for one q, in floats or in doubles.
template <class Real> double exchange_sum(const ParticleHoles& pairs, In energies, double mu) {
    using Register = std::conditional_t<sizeof(Real) == sizeof(float), FloatPack, Pack>;
    constexpr size_t width = sizeof(Register) / sizeof(Real), block = 4 * lanes,
                     group = block / width;
    static_assert(ParticleHoles::padding % block == 0);
    // So few rows are added up in a register that its rounding does not build up.
    constexpr size_t run = 64;
    static_assert(run >= block);

    // Scaled so that the square of the denominator fits a float. Pairs for which it is `tiny` lie
    // so near the Fermi surface that they have no weight.
    constexpr auto tiny = Real(1e-36);
    const double length = 1 / (1 + pairs.q + mu);
    const size_t n = pairs.size();
    const double energy = 1 / mean(energies);
    const auto mu2 = Real(square(mu * length));
    std::vector<Real> D(n), z(n), r2(n), diameter2(n), weight(n);
    each(n, [&, length, energy](size_t i) {
        D[i] = Real(energies[i] * energy);
        z[i] = Real(pairs.z[i] * length);
        r2[i] = Real(pairs.r2[i] * length * length);
        diameter2[i] = 4 * r2[i];
        weight[i] = Real(pairs.weight[i]);
    });

    // A block of columns stays in registers while the rows go by. The summand is symmetric, so the
    // rows above the block count twice, and those below it are left out.
    double total = 0;
    for (size_t column = 0; column < n; column += block) {
        checkpoint(block * column);
        Register D2[group], z2[group], r22[group];
        std::memcpy(D2, &D[column], sizeof D2);
        std::memcpy(z2, &z[column], sizeof z2);
        std::memcpy(r22, &r2[column], sizeof r22);
        std::array<double, block> sums{};
        const auto add_rows = [&](size_t first, size_t end, double times) {
            // Two passes, because one chain of dependent steps would be too long to overlap.
            // The first keeps each squared denominator, or its root if the divider is to take it.
            Register kept[run][group], estimates[run][group], partial[group] = {};
            for (size_t i = first; i < end; ++i) {
#pragma GCC unroll 4
                for (size_t m = 0; m < group; ++m) {
                    // The product of the two brackets is (Z^2 + r_2^2 - r_1^2)^2 + (2 r_1 Z)^2.
                    const Register Z = z[i] + z2[m], gap = D[i] + D2[m];
                    const Register Z2 = Z * Z + mu2, along = Z2 + (r22[m] - r2[i]);
                    const Register x = (along * along + diameter2[i] * Z2) * (gap * gap) + tiny;
                    kept[i - first][m] = m < divided_packs ? root(x) : x;
                    if (m >= divided_packs) estimates[i - first][m] = rough_inverse_root(x);
                }
            }
            for (size_t i = first; i < end; ++i) {
#pragma GCC unroll 4
                for (size_t m = 0; m < group; ++m) {
                    const Register x = kept[i - first][m];
                    partial[m] += m < divided_packs
                                      ? weight[i] / x
                                      : weight[i] * inverse_root(x, estimates[i - first][m]);
                }
            }
            std::array<Real, block> found;
            std::memcpy(found.data(), partial, sizeof partial);
            each(block, [&, times](size_t j) { sums[j] += times * found[j]; });
        };
        for (size_t first = 0; first < column; first += run)
            add_rows(first, std::min(first + run, column), 2);
        add_rows(column, column + block, 1);
        total += dot(sums, In(pairs.weight).subspan(column));
    }
    return total * energy * square(length);
}

// A user's dispersion at every hole and particle of a quadrature, from one call.
struct SampledDispersion {
    SampledDispersion(const Function& dispersion, const Rule& momenta, const Rule& depth) {
        Field k;
        k.reserve(2 * momenta.size() * depth.size() * (depth.size() + 1));
        for (const double q : momenta.nodes) {
            starts.push_back(k.size());
            ParticleHoles(q, depth).list_wavenumbers(k);
        }
        values = dispersion(k);
    }
    In at_momentum(size_t index) const { return In(values).subspan(starts[index]); }

    Field values;
    std::vector<size_t> starts;
};

} // namespace

// The screening changes the integrand near q = mu, so the panels close in on that.
Rule exchange_momenta(size_t order, double mu) {
    // A smaller mu changes the energy by its square, and a larger one is resolved without panels.
    constexpr Range small_mu{1e-4, 0.1};
    constexpr double panel_ratio = 5, tail_from = 3;
    const size_t nodes = momentum_nodes(order);
    if (!small_mu.holds(mu)) return momentum_rule(order, clustered_rule(nodes, 2), tail_from * mu);
    const Field edges = geometric_edges(tail_from * mu, 1, panel_ratio);
    return momentum_rule(order, joined({stretched(clustered_rule(nodes, 2), 0, edges[0]),
                                        composite(gauss_rule(nodes), edges)}));
}

double exchange_energy(const ExchangeModel& model, size_t order, size_t threads,
                       Precision precision) {
    const auto sum_at = precision == Precision::single ? exchange_sum<float> : exchange_sum<double>;
    const Rule momenta = exchange_momenta(order, model.mu), depth = depth_rule(order);
    std::optional<SampledDispersion> dispersion;
    if (model.dispersion) dispersion.emplace(model.dispersion, momenta, depth);
    const double integral = parallel_sum(momenta.size(), threads, [&](size_t index) {
        const double q = momenta.nodes[index], screening = q * q / (q * q + square(model.mu));
        const ParticleHoles pairs(q, depth);
        const Field D = dispersion ? pairs.energies(dispersion->at_momentum(index))
                                   : pairs.energies(model.self_energy);
        return momenta.weights[index] * screening * sum_at(pairs, D, model.mu);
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
        const Field fock_gaps = pairs.fock_gaps();
        double total = 0;
        for (size_t i = 0; i < pairs.size(); ++i) {
            checkpoint(pairs.size());
            total +=
                pairs.weight[i] * fock_gaps[i] * sum(pairs.size(), [&, z = pairs.z[i]](size_t j) {
                    return pairs.weight[j] / square(z + pairs.z[j]);
                });
        }
        return momenta.weights[index] * total / square(square(pairs.q));
    });
    return 6 * Space().alpha() / (pi * pi * pi) * integral;
}

} // namespace jellium
