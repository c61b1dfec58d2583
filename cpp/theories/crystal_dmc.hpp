// Diffusion Monte Carlo for the Wigner crystal. See docs/crystal-theory.md.
#pragma once

#include "control/driver.hpp"
#include "guide/node_factor.hpp"
#include "monte_carlo/run.hpp"

namespace jellium {

// `electrons` is as for checked_counts, and may be empty. The `lattice` is a name, as for Bravais.
struct CrystalLayout {
    std::string lattice;
    Field electrons;
    std::optional<std::vector<Vector>> shape;
};

// The cell of a crystal, and the guides that the optimiser chooses from.
struct CrystalGuide {
    CrystalGuide(const Gas& gas, const CrystalLayout& layout,
                 const RunRequest* to_be_run = nullptr);
    CrystalGuide(const CrystalGuide&) = delete;

    CrystalSpins spins;
    Phonons phonons;
    Supercell supercell;
    Cell cell; // of bosons, since the spins show only in the nodes
    GuideFamily family;
};

Report solve_crystal_dmc(const Gas& gas, const CrystalLayout& layout, RunRequest request);

// As dmc_seconds is for the fluid.
double crystal_dmc_seconds(const Gas& gas, const CrystalLayout& layout, const RunRequest& request);

} // namespace jellium
