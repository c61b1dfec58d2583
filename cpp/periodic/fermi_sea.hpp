// The ideal gas in a periodic cell: how many particles each species has, and which waves they fill.
#pragma once

#include "gas/gas.hpp"
#include "periodic/lattice.hpp"

namespace jellium {

// The particles of each species, the majority first. Bosons are one species.
using Counts = std::vector<size_t>;

size_t total(const Counts& counts);

// From a user's `electrons`: a total, which is shared out as the gas's seas are, or a count for
// each species. Those must be as near to the gas's polarisation as whole numbers can be.
Counts checked_counts(const IdealGas& gas, In electrons);

// The infinite gas that has just their polarisation.
IdealGas ideal_gas_with(const IdealGas& gas, const Counts& counts);

// If whole numbers of particles miss the gas's polarisation: what they hold, for a warning.
std::optional<std::string> polarisation_missed_by(const Counts& counts, const IdealGas& gas);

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

  private:
    Vector in_first_zone(Vector twist) const;
    // The k^2 of the `surface_`.
    Field surface_energies(Vector twist) const;

    Lattice lattice_;
    std::vector<Vector> deep_, surface_; // the G that every twist fills, and those that some do
    size_t on_surface_;                  // how many of the latter are filled
    double deep_energy_ = 0;
};

} // namespace jellium
