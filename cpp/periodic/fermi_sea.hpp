// The ideal gas in a periodic cell: which waves each species fills.
#pragma once

#include "periodic/counts.hpp"
#include "periodic/lattice.hpp"

namespace jellium {

// One species in one cell, at any twist. Immutable.
class FermiSea {
  public:
    FermiSea(const Lattice& lattice, size_t count);

    // The twist is a wave vector. Each of these has it added.
    std::vector<Vector> lowest_waves(Vector twist) const;
    // Whether the last of them is as long as the next, so that which are filled is arbitrary.
    bool is_open_shell(Vector twist) const;
    // The sum of k^2, at one twist and averaged over all.
    double kinetic_energy(Vector twist) const;
    double mean_kinetic_energy() const;
    // No twist fills a longer wave.
    double longest_wave() const { return longest_wave_; }

  private:
    Vector in_first_zone(Vector twist) const;
    // The k^2 of the `surface_`.
    Field surface_energies(Vector twist) const;

    Lattice lattice_;
    std::vector<Vector> deep_, surface_; // the G that every twist fills, and those that some do
    size_t on_surface_;                  // how many of the latter are filled
    double deep_energy_ = 0, longest_wave_;
};

} // namespace jellium
