// How a cell's correlation energy changes with its twist, by a model. At each G the ideal gas has
// one mode, of the energy G^2 / S_cell. The rings of the effective interaction V then add
//
//     (1 / 2N) Sum_G [sqrt(G^4 / S_cell^2 + 2 G^2 V) - G^2 / S_cell - V S_cell].
#pragma once

#include "periodic/cell.hpp"

namespace jellium {

// Immutable. The cell must outlive it.
class CellRings {
  public:
    // The infinite gas's S(k) gives V = (k^2 / 2)(1 / S^2 - 1 / S_I^2).
    CellRings(const Cell& cell, const Function& structure);

    // Per particle, if the ideal gas fills those orbitals.
    double operator()(const Orbitals& orbitals) const;
    // What the first two terms would gain if the sea were round, with the infinite gas's S_I. No
    // average over twists makes it so.
    double gain_of_round_sea(const Orbitals& orbitals) const;

  private:
    // On each G, for the ideal gas in those orbitals.
    Field structure_of(const Orbitals& orbitals) const;
    // The first two terms, if the ideal gas has that structure.
    double zero_point_energy(In structure) const;

    const Cell& cell_;
    std::vector<size_t> places_; // of each G, among the cell's differences of orbitals
    Field squares_, V_;
    double zero_point_of_round_sea_;
};

} // namespace jellium
