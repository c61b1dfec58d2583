// One configuration, as the factors need it to find their derivatives by their parameters.
#pragma once

#include "guide/local_energy.hpp"
#include "guide/tables.hpp"

namespace jellium {

class Snapshot {
  public:
    // It has the first `waves` of the cell.
    Snapshot(const Cell& cell, size_t waves, In positions, Shifts shifts);

    // Those of one kind that lie within the cell's radius.
    struct NearPairs {
        struct Pair {
            size_t i, j;
            Vector apart; // r_i - r_j
        };
        std::vector<Pair> pairs;
        Field distances;
    };

    // For one kind of pair, each of these has a number for each wave G. It is a sum over the pairs
    // (i, j) in both orders, and for like pairs over i = j too.
    // Of cos(G . r_ij).
    Field cosines(PairKind kind) const;
    // Of G . v_i sin(G . r_ij), for `vectors` v that are laid out as positions.
    Field sines(PairKind kind, In vectors) const;

    const Cell& cell;
    In positions;
    Shifts shifts;
    std::array<NearPairs, pair_kinds.size()> near_pairs;

  private:
    template <size_t d> void find_near_pairs();
    // Calls visit(i, cos, sin), with the sums over its partners j of cos(G . r_j) and sin(G . r_j).
    template <class Visit> void each_with_partners(PairKind kind, Visit visit) const;

    size_t waves_;
    std::vector<size_t> species_; // of each particle
    // Each has a row over the waves: for each axis, for each particle, or for each species.
    Field G_, cos_, sin_, density_cos_, density_sin_;
};

} // namespace jellium
