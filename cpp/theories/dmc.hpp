// Diffusion Monte Carlo for any gas. See docs/monte-carlo-theory.md.
#pragma once

#include "control/driver.hpp"
#include "monte_carlo/run.hpp"

namespace jellium {

// `electrons` is as for checked_counts, or empty for the usual cell.
Report solve_dmc(const Gas& gas, In electrons, const std::vector<Vector>& shape,
                 const RunRequest& request);

// About how long that takes on one core, without a run. It refuses what solve_dmc would.
double dmc_seconds(const Gas& gas, In electrons, const std::vector<Vector>& shape,
                   const RunRequest& request);

// What the optimum tells a cell: |S - 1|, against k in the inverse of the Wigner-Seitz radius.
Function correlations_of(const Gas& gas, const Report& optimum);

// Those of kallio-piilo-spin, if it serves this gas. Otherwise the optimum's one u starts the
// guide, at the price of some variance.
std::optional<Curves> curves_by_spin(const Gas& gas);

// In Ry: what to add to the energy per particle of a cell of any shape.
struct SizeCorrection {
    SizeCorrection(const Gas& gas, const std::vector<Vector>& shape, const Counts& counts,
                   std::optional<Vector> twist);

    double shell, long_waves;
    std::optional<std::string> warning;
};

} // namespace jellium
