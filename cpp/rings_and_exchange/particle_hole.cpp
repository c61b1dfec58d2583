#include "rings_and_exchange/particle_hole.hpp"

#include <algorithm>

#include "support/failure.hpp"
#include "support/logarithm.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// A user's dispersion is evaluated no nearer to the Fermi surface than this. Rounding would spoil
// its differences there, and a formula may fail at k = 1. The energy changes by the square of this.
constexpr double nearest_to_surface = 1e-8;

// F(x) = (1 - x^2)/x ln|(1 + x)/(1 - x)|, given x - 1 to full precision as well.
[[gnu::always_inline]] inline double fock(double x, double past_surface) {
    const double inner = x < 1 ? x : 1;
    return -past_surface * (1 + x) / x * log_one_plus(2 * inner / std::abs(past_surface));
}

} // namespace

Rule depth_rule(size_t order) { return clustered_rule(order, 3); }

Rule momentum_rule(size_t order, const Rule& below_one, double last_feature) {
    constexpr double past_kink = 3, panel_ratio = 4;
    const Rule from_kink = clustered_rule(momentum_nodes(order), 2);
    const Field far_edges = last_feature > past_kink
                                ? geometric_edges(past_kink, last_feature, panel_ratio)
                                : Field{past_kink};
    return joined({stretched(from_kink, 2, 1), below_one, stretched(from_kink, 2, past_kink),
                   to_infinity(gauss_rule(momentum_nodes(order)), far_edges)});
}

double self_energy(const Gas& gas, Denominators denominators) {
    return denominators == Denominators::bare ? 0 : gas.v.e2 / (4 * pi);
}

ParticleHoles::ParticleHoles(double momentum, const Rule& depth)
    : q(momentum), particles_per_hole_(depth.size()) {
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
    particle_heights_.resize(used);

    size_t at = 0;
    for (const Panel& panel : panels) {
        for (size_t a = 0; a < n; ++a, at += n) {
            const double below = panel.shallowest + panel.thickness * depth.nodes[a],
                         kappa = 1 - below;
            const double lowest = std::max(0.0, q - 2 + below),
                         width = std::min(q - below, 2 * kappa);
            const double measure = panel.thickness * depth.weights[a] * width * kappa / q;
            hole_depths_.push_back(below);
            each(n, [&, at, below, kappa, lowest, width, measure, momentum](size_t b) {
                const double above = lowest + width * depth.nodes[b], lambda = 1 + above;
                const double height = (above + below) * (lambda + kappa) / (2 * momentum);
                weight[at + b] = measure * depth.weights[b] * lambda;
                z[at + b] = height;
                r2[at + b] = std::abs(square(kappa) - square(height - momentum / 2));
                particle_heights_[at + b] = above;
            });
        }
    }
}

Field ParticleHoles::fock_gaps() const {
    Field gaps(size(), 0.0);
    for (size_t hole = 0; hole < hole_depths_.size(); ++hole) {
        const In above = row(particle_heights_, hole, particles_per_hole_);
        const Out gap = row(gaps, hole, particles_per_hole_);
        each(gap.size(), [=, of_hole = fock(1 - hole_depths_[hole], -hole_depths_[hole])](
                             size_t b) { gap[b] = of_hole - fock(1 + above[b], above[b]); });
    }
    return gaps;
}

Field ParticleHoles::energies(double self_energy) const {
    Field D = tabulate(size(), [&, p = q](size_t i) { return p * z[i]; });
    if (self_energy != 0) add_multiple(D, self_energy, fock_gaps());
    return D;
}

void ParticleHoles::list_wavenumbers(Field& list) const {
    for (const double below : hole_depths_) list.push_back(1 - std::max(below, nearest_to_surface));
    const In above = particle_heights_;
    list.resize(list.size() + above.size());
    each(above.size(), [=, lambda = Out(list).last(above.size())](size_t i) {
        lambda[i] = 1 + (above[i] > nearest_to_surface ? above[i] : nearest_to_surface);
    });
}

Field ParticleHoles::energies(In dispersion) const {
    constexpr double largest = 1e300; // a steep dispersion may overflow far out
    const size_t holes = hole_depths_.size(), used = particle_heights_.size();
    const In of_particles = dispersion.subspan(holes);
    Field D(size());
    for (size_t hole = 0; hole < holes; ++hole) {
        const In particle = row(of_particles, hole, particles_per_hole_);
        const Out gap = row(D, hole, particles_per_hole_);
        each(gap.size(), [=, of_hole = dispersion[hole]](size_t b) {
            gap[b] = ((particle[b] < largest ? particle[b] : largest) - of_hole) / 2;
        });
    }
    if (sum(used, [&](size_t i) { return D[i] > 0 ? 0.0 : 1.0; }) > 0)
        refuse("dispersion must rise with k, but a particle above k = 1 has no more energy than a "
               "hole below it, at the momentum transfer %.3g",
               q);
    std::ranges::fill(Out(D).subspan(used), D[used - 1]);
    return D;
}

} // namespace jellium
