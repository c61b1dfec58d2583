// The particle-hole pairs of momentum q, as a quadrature rule. Momenta are in k_F.
#pragma once

#include "gas/gas.hpp"
#include "quadrature/quadrature.hpp"

namespace jellium {

// A hole at kappa < 1 and a particle at lambda = |kappa + q| > 1, in cylindrical coordinates about
// q. The arrays are padded with zero weights to a multiple of `padding`.
struct ParticleHoles {
    static constexpr size_t padding = 32;

    // `depth` is a rule on [0, 1] whose zero is put nearest to the Fermi surface.
    ParticleHoles(double q, const Rule& depth);

    size_t size() const { return weight.size(); }
    // F(kappa) - F(lambda), for the Hartree-Fock self-energy.
    Field fock_gaps() const;
    // D = (lambda^2 - kappa^2)/2 + self_energy [F(kappa) - F(lambda)].
    Field energies(double self_energy) const;

    // Appends those at which a dispersion is needed: the kappa of each hole, and then each lambda.
    void list_wavenumbers(Field& list) const;
    // D = [epsilon(lambda) - epsilon(kappa)] / 2, from a dispersion at those wavenumbers.
    Field energies(In dispersion) const;

    double q;
    Field weight; // r dr dz
    Field z, r2;  // z = (lambda^2 - kappa^2) / 2q, and r^2

  private:
    size_t particles_per_hole_;
    Field hole_depths_, particle_heights_; // 1 - kappa and lambda - 1, with no padding
};

// For the depth of a hole or a particle, clustered at the Fermi surface.
Rule depth_rule(size_t order);

// The nodes in each panel of q.
inline size_t momentum_nodes(size_t order) { return order / 2 + 2; }

// For q up to infinity, given a rule for q < 1. The pairs' region changes shape at q = 1 and 2, and
// the integrands have a kink at 2. They must follow their tails past the `last_feature`.
Rule momentum_rule(size_t order, const Rule& below_one, double last_feature = 0);

// Whether the energy of a pair has the Hartree-Fock self-energy.
enum class Denominators { hartree_fock, bare };

// The factor of F in a pair's energy: alpha rs / 2 pi, or zero.
double self_energy(const Gas& gas, Denominators denominators);

} // namespace jellium
