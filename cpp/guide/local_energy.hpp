// The guide at one configuration: its size, its gradient and its local energy.
#pragma once

#include "guide/guide.hpp"
#include "support/precision.hpp"

namespace jellium {

// Positions and gradients have all the particles' first coordinate, then their second, and so on.
// The particles are in the order of their species.
struct Evaluation {
    // The real part of H Psi / Psi, which fixes the phase at the guide's.
    double local_energy() const;

    double log_psi;        // ln |Psi|
    Field gradient;        // of ln |Psi|
    double laplacian;      // of ln |Psi|
    double phase_gradient; // the square of the gradient of the phase
    double potential;
};

// It has a workspace, so each thread needs its own.
class LocalEnergy {
  public:
    // The arithmetic is in the given precision, and the last sums always in double.
    static std::unique_ptr<LocalEnergy> make(const Cell& cell, const Guide& guide,
                                             Precision precision);
    virtual ~LocalEnergy() = default;

    virtual Evaluation operator()(In positions) = 0;
    virtual size_t particles() const = 0;
};

// About how many floating-point operations an evaluation takes.
double operations_per_evaluation(const Lattice& lattice, const Counts& counts, bool determinants);

} // namespace jellium
