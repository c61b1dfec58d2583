#include "crystal/forces.hpp"

#include "quadrature/taper.hpp"
#include "support/points.hpp"

namespace jellium {

NearSites::NearSites(const Bravais& bravais, double its_reach) : reach(its_reach) {
    for (const Vector R : bravais.lattice.points_within(reach)) {
        const auto join = [&](size_t shell) {
            for (const Tensor& g : bravais.symmetries)
                if (length(g * shells[shell].R - R) < 1e-6) {
                    sites.push_back({R, shell, g}), ++shells[shell].pairs;
                    return true;
                }
            return false;
        };
        size_t shell = shells.size();
        while (shell > 0 && length(shells[shell - 1].R) > length(R) - 1e-6) --shell;
        while (shell < shells.size() && !join(shell)) ++shell;
        if (shell < shells.size()) continue;
        shells.push_back({R, 1 - smooth_step(2 * length(R) / reach - 1)});
        join(shell);
    }
}

MeanForces::MeanForces(const Bravais& bravais, std::shared_ptr<const NearSites> near_sites,
                       Function v, const SmearedInteraction& smeared,
                       const Fluctuations& fluctuations, size_t points)
    : space_(bravais.lattice.space), density_(1 / bravais.lattice.volume),
      variance_(fluctuations.variance), v_(std::move(v)), near_(std::move(near_sites)), G_{{}} {
    const double zone_radius = pi / bravais.lattice.radius;
    for (const Vector G :
         bravais.lattice.waves_within(last_wavenumber(variance_) + zone_radius / 2))
        G_.insert(G_.end(), {G, -1.0 * G});
    at_origin_ = far_sum({});
    scale_ = trace(far_sum({zone_radius / 2, 0, 0}));

    const Tensor of_far_sites = variance_ * unit_tensor(space_);
    std::vector<Bond> of_shells;
    for (size_t s = 0; s < near_->shells.size(); ++s) {
        const auto [R, fade, pairs] = near_->shells[s];
        const Tensor& covariance = fluctuations.covariances[s];
        const Bond own = smeared.averaged(R, covariance, points);
        const Bond as_far = smeared.averaged(R, of_far_sites, points);
        Bond& change =
            of_shells.emplace_back(Bond{.stiffness = fade * (own.stiffness - as_far.stiffness)});
        add_multiple(change.cubic, fade, own.cubic),
            add_multiple(change.cubic, -fade, as_far.cubic);
        const double linear = contracted(covariance - of_far_sites, as_far.stiffness) / 2;
        near_energy_ += double(pairs) * fade * (own.energy - as_far.energy - linear);
    }
    for (const NearSites::Site& site : near_->sites)
        changes_.push_back({.stiffness = rotated(of_shells[site.shell].stiffness, site.rotation),
                            .cubic = rotated(of_shells[site.shell].cubic, site.rotation)});
}

// The background takes out k = 0.
Field MeanForces::far_weights(Vector q) const {
    Field k = tabulate(G_.size(), [&](size_t n) { return length(q + G_[n]); });
    const bool at_origin = k[0] == 0;
    if (at_origin) k[0] = 1;
    Field weights = v_(k);
    each(k.size(), [&, variance = variance_, density = density_](size_t n) {
        weights[n] *= density * exponential(-variance * k[n] * k[n] / 2);
    });
    if (at_origin) weights[0] = 0;
    return weights;
}

Tensor MeanForces::far_sum(Vector q) const {
    const Field weights = far_weights(q);
    Tensor total{};
    for (size_t n = G_.size(); n-- > 0;) total = total + outer(weights[n] * (q + G_[n]), q + G_[n]);
    return total;
}

Tensor MeanForces::stiffness(Vector q) const {
    Tensor K = far_sum(q) - at_origin_;
    for (size_t n = 0; n < changes_.size(); ++n)
        K = K + 4 * square(std::sin(dot(q, near_->sites[n].R) / 2)) * changes_[n].stiffness;
    return K;
}

Tensor3 MeanForces::cubic(Vector q) const {
    const Field weights = far_weights(q);
    Tensor3 T{};
    for (size_t n = 0; n < G_.size(); ++n) add_multiple(T, weights[n], cube(q + G_[n]));
    for (size_t n = 0; n < changes_.size(); ++n)
        add_multiple(T, 2 * std::sin(dot(q, near_->sites[n].R)), changes_[n].cubic);
    return T;
}

// The part that is linear in the covariances falls too slowly with R, so it is summed over q.
double MeanForces::potential_energy(const std::vector<WeightedWave>& zone,
                                    const std::vector<Tensor>& covariances) const {
    const Rule rule = rule_in_k(space_, last_wavenumber(variance_), 1, 12);
    const Field v = v_(rule.nodes);
    double w_at_zero = 0, curvature_at_zero = 0; // w(r) and -del^2 w / d
    for (size_t j = 0; j < rule.size(); ++j) {
        const double k = rule.nodes[j],
                     w = rule.weights[j] * v[j] * std::exp(-variance_ * k * k / 2);
        w_at_zero += w, curvature_at_zero += w * k * k / space_.dimension;
    }
    double linear = 0;
    for (size_t n = 0; n < zone.size(); ++n)
        linear += zone[n].weight *
                  contracted(covariances[n],
                             far_sum(zone[n].q) - curvature_at_zero * unit_tensor(space_));
    const Field weights = far_weights({});
    return (double(weights.size()) * mean(weights) - w_at_zero + linear) / 2 + near_energy_;
}

} // namespace jellium
