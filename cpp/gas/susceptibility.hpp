// The spin susceptibility, from the energy's curvature in the polarisation.
#pragma once

#include "gas/gas.hpp"

namespace jellium {

// The zeta at which it needs the energy.
std::vector<double> susceptibility_polarisations(Space space);

// Over Pauli's, from the gases at those zeta and their correlation energies.
double spin_susceptibility(const std::vector<Gas>& solved, In correlation);

// One warning for all the gases whose coupling or whose susceptibility gives cause to doubt a
// theory.
std::optional<std::string> susceptibility_warning(const std::vector<std::pair<Gas, double>>& found);

} // namespace jellium
