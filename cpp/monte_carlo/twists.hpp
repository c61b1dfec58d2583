// The twists of a run. See "Twists" in docs/monte-carlo.md.
#pragma once

#include "monte_carlo/random.hpp"
#include "periodic/cell.hpp"

namespace jellium {

// In units of the reciprocal vectors: even points of the zone, or one twist again and again.
class Twists {
  public:
    Twists(const Cell& cell, std::optional<Vector> only, const Random& random);

    Vector operator[](size_t index) const;

    // How far the ideal gas's kinetic and exchange energies at a twist lie from their means over
    // all twists. Most of the scatter between twists follows these two.
    Field offsets(size_t index) const;
    double mean_kinetic_energy() const { return mean_kinetic_; }

  private:
    const Cell& cell_;
    std::optional<Vector> only_;
    EvenPoints points_;
    double mean_kinetic_ = 0, mean_exchange_ = 0;
};

} // namespace jellium
