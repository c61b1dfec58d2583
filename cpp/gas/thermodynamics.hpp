// The derivatives of the energy by the density, from one interpolant in ln rs for a run of
// densities.
#pragma once

#include "gas/gas.hpp"

namespace jellium {

// In Ry and bohr, with n the density. Each potential is d(n e)/dn less the energy e itself.
struct Thermodynamics {
    double pressure, compressibility, correlation_shift, chemical_shift;
};

// How many of the ascending `radii` each run of neighbouring densities takes, in turn.
std::vector<size_t> run_lengths(In radii);

// The ascending rs at which a run needs the energy, all at one resolution.
Field interpolation_radii(Range run);

// At each of the ascending `radii` of a run, from the gases at those and their correlation
// energies. There are none if the interpolant of a wide run has not converged.
std::vector<Thermodynamics> thermodynamics(In radii, const std::vector<Gas>& solved,
                                           In correlation);

} // namespace jellium
