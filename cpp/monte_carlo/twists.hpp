// The twists of a run. See "Twists" in docs/monte-carlo-theory.md.
#pragma once

#include "monte_carlo/random.hpp"
#include "periodic/cell_rings.hpp"

namespace jellium {

// In units of the reciprocal vectors: even points of the zone, or one twist again and again.
class Twists {
  public:
    // To average over twists, it needs the infinite gas's S(k) by a theory.
    Twists(const Cell& cell, std::optional<Vector> only, const Function& structure,
           const Random& random, size_t threads);

    Vector operator[](size_t index) const;

    // How far the cell's kinetic, exchange and ring energies at a twist lie from their means over
    // all twists. Most of the scatter between twists follows these three.
    Field offsets(size_t index) const;
    double mean_kinetic_energy() const { return means_[0]; }
    // The mean of CellRings::gain_of_round_sea, which is zero for one twist.
    double gain_of_round_sea() const { return gain_of_round_sea_; }

  private:
    Field energies_of(const Orbitals& orbitals) const;

    const Cell& cell_;
    std::optional<Vector> only_;
    EvenPoints points_;
    std::optional<CellRings> rings_;
    Field means_{0, 0, 0};
    double gain_of_round_sea_ = 0;
};

} // namespace jellium
