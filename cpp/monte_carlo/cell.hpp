// The square or cube that the walkers live in, and their interaction. Throughout this folder,
// lengths are in Wigner-Seitz radii and H = -Sum del^2 + Sum v, so that energies are in Ry / rs^2.
#pragma once

#include "monte_carlo/split.hpp"
#include "periodic/fermi_sea.hpp"

namespace jellium {

// The waves that each species fills at one twist. Bosons have none.
using Orbitals = std::vector<std::vector<Vector>>;

// Immutable.
class Cell {
  public:
    // The sums over G end at `cutoff_steps` times the shortest, or at a usual number if that is
    // zero.
    Cell(const Gas& gas, Counts counts, double cutoff_steps = 0);

    // The twist is in units of the reciprocal vectors.
    Orbitals orbitals(Vector twist) const;
    bool has_open_shell(Vector twist) const;
    // Per particle, for the ideal gas in those orbitals. The second leaves out the self-images.
    double kinetic_energy(const Orbitals& orbitals) const;
    double exchange_energy(const Orbitals& orbitals) const;

    // The interaction's transform.
    Field interaction(In k) const;
    double rydbergs() const { return 1 / square(gas.rs); }

    Gas gas;
    Counts counts;
    size_t particles, dimension;
    Lattice lattice;
    double side, step; // 2 pi / side

    double cutoff;
    std::vector<Vector> waves; // one of each pair +-G below that
    Field wavenumbers;
    // The potential energy is Sum_{i<j} near(r_ij) + Sum_G remainder(G) |rho_G|^2 / volume +
    // constant.
    Split potential;
    double constant;

  private:
    std::vector<FermiSea> seas_;
    Field between_orbitals_; // v(k), by the square of k in steps
};

} // namespace jellium
