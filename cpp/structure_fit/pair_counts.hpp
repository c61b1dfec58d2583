// What a walk measures of the fluid's structure: the pairs in bins of r, and the density's waves on
// shells of G.
#pragma once

#include "monte_carlo/observable.hpp"

namespace jellium {

// The pairings of two spins are up-up, up-down and down-down.
inline constexpr size_t spin_pairings = 3;
inline size_t pairing_of(size_t spin, size_t other) { return spin + other; }

// The layout of those numbers. There is one pairing for all pairs, or there are those of two spins.
// Each pairing has the count in each bin over the number of particles, and then S_ab = Re rho_a
// rho_b* / sqrt(N_a N_b) as the mean over each shell. The cell must outlive it.
struct PairCounts {
    PairCounts(const Cell& cell, bool by_spin);

    size_t size() const { return pairings * (bins + shells.size()); }
    size_t place_of_bin(size_t pairing, size_t bin) const {
        return pairing * (bins + shells.size()) + bin;
    }
    size_t place_of_shell(size_t pairing, size_t shell) const {
        return place_of_bin(pairing, bins + shell);
    }
    Observable::Measure make_measure() const;
    // On each shell: S of an ideal gas that fills those waves.
    Field ideal_structure(const std::vector<Vector>& filled) const;

    const Cell& cell;
    size_t pairings, bins;
    double bin_width;
    std::vector<Vector> waves; // one of each pair +-G
    Rule shells;               // their wavenumbers, and how many of the waves each has
};

} // namespace jellium
