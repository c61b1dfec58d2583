// Self-consistent phonons: the Gaussian wave function of a crystal that has the lowest energy.
#pragma once

#include "crystal/forces.hpp"

namespace jellium {

// The frequencies omega = sqrt(2 K) of one wave, with their polarisations. A frequency that is
// imaginary throws, since then there is no such crystal.
Eigensystem modes_at(const Bravais& bravais, const MeanForces& forces, Vector q);

// Immutable.
struct Phonons {
    // `v` is the interaction's transform. Every sum and rule is refined with the `order`. A
    // solution at another order may give the `start`.
    static Phonons solve(const Bravais& bravais, const Function& v, size_t order,
                         const Phonons* start = nullptr);

    double lindemann_ratio() const { return std::sqrt(mean_square) / bravais.spacing(); }

    Bravais bravais;
    Fluctuations fluctuations;
    MeanForces forces;
    double energy;         // per particle
    double mean_frequency; // <Tr omega>
    double mean_square;    // of a particle's displacement: <Tr omega^-1>
    size_t iterations;
};

} // namespace jellium
