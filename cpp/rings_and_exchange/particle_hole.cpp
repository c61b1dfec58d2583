#include "rings_and_exchange/particle_hole.hpp"

#include <algorithm>

#include "support/logarithm.hpp"

namespace jellium {
namespace {

// F(x) = (1 - x^2)/x ln|(1 + x)/(1 - x)|, given x - 1 to full precision as well.
[[gnu::always_inline]] inline double fock(double x, double past_surface) {
    const double inner = x < 1 ? x : 1;
    return -past_surface * (1 + x) / x * log_one_plus(2 * inner / std::abs(past_surface));
}

} // namespace

Rule depth_rule(size_t order) { return clustered_rule(order, 3); }

Rule momentum_rule(size_t order, const Rule& below_one) {
    const Rule from_kink = clustered_rule(momentum_nodes(order), 2);
    return joined({stretched(from_kink, 2, 1), below_one, stretched(from_kink, 2, 3),
                   beyond(gauss_rule(momentum_nodes(order)), 3)});
}

double self_energy(const Gas& gas, Denominators denominators) {
    return denominators == Denominators::bare ? 0 : gas.v.e2 / (4 * pi);
}

ParticleHoles::ParticleHoles(double momentum, const Rule& depth) : q(momentum) {
    // Holes nearer the surface than `split` can be lifted just to it; deeper ones overshoot.
    struct Panel {
        double shallowest, thickness;
    };
    const double split = std::max(0.0, std::min(q, 2 - q));
    std::vector<Panel> panels;
    if (split > 0) panels.push_back({0, split});
    if (q > 1) panels.push_back({split, 1 - split});

    const size_t n = depth.size(), used = panels.size() * n * n;
    const size_t size = round_up(used, padding);
    weight.assign(size, 0.0);
    z.assign(size, 1 + q);
    r2.assign(size, 0.0);
    fock_gap.assign(size, 0.0);

    size_t at = 0;
    for (const Panel& panel : panels) {
        for (size_t a = 0; a < n; ++a, at += n) {
            const double below = panel.shallowest + panel.thickness * depth.nodes[a],
                         kappa = 1 - below;
            const double lowest = std::max(0.0, q - 2 + below),
                         width = std::min(q - below, 2 * kappa);
            const double measure = panel.thickness * depth.weights[a] * width * kappa / q;
            const double hole = fock(kappa, -below);
            each(n, [&, at, below, kappa, lowest, width, measure, hole, momentum](size_t b) {
                const double above = lowest + width * depth.nodes[b], lambda = 1 + above;
                const double height = (above + below) * (lambda + kappa) / (2 * momentum);
                weight[at + b] = measure * depth.weights[b] * lambda;
                z[at + b] = height;
                r2[at + b] = std::abs(square(kappa) - square(height - momentum / 2));
                fock_gap[at + b] = hole - fock(lambda, above);
            });
        }
    }
}

Field ParticleHoles::energies(double self_energy) const {
    return tabulate(
        size(), [&, self_energy, p = q](size_t i) { return p * z[i] + self_energy * fock_gap[i]; });
}

} // namespace jellium
