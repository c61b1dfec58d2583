// How many particles of each species a periodic cell holds.
#pragma once

#include <optional>

#include "gas/gas.hpp"

namespace jellium {

// The particles of each species, the majority first. Bosons are one species, and a species with no
// particle is left out.
using Counts = std::vector<size_t>;

size_t total(const Counts& counts);

// The particles of a usual cell in that space, before they are shared among the species.
size_t usual_particles(Space space);
// The cell that a gas gets unless the user says otherwise.
Counts usual_counts(const IdealGas& gas);

// From a user's `electrons`: a total, which is shared out as the gas's seas are, or a count for
// each species. The counts must be as near to the gas's polarisation as whole numbers can be.
Counts checked_counts(const IdealGas& gas, In electrons);

// About twenty polarisations that span a range. Where they can be, they are ones that a cell of so
// many `electrons` holds exactly, or that the smallest usual cell does if that number is zero.
Field polarisations_to_try(const IdealGas& gas, Range zeta, size_t electrons);

// The infinite gas that has just the polarisation of the counts.
IdealGas ideal_gas_with(const IdealGas& gas, const Counts& counts);

// If whole numbers of particles miss the gas's polarisation: what they hold, for a warning.
std::optional<std::string> polarisation_missed_by(const Counts& counts, const IdealGas& gas);

} // namespace jellium
