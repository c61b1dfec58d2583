// The guide at one configuration: its size, its gradient and its local energy.
#pragma once

#include "guide/guide.hpp"
#include "support/precision.hpp"

namespace jellium {

// Positions and gradients have all the particles' first coordinate, then their second, and so on.
// The particles are in the order of their species.

// All that a move needs.
struct Amplitude {
    double log_psi; // ln |Psi|
    Field gradient; // of ln |Psi|
};

// H Psi / Psi. Its real part is the energy with the phase fixed at the guide's.
struct LocalEnergy {
    double real, imaginary;
    double laplacian;      // of ln |Psi|
    double phase_gradient; // the square of the gradient of the phase
    double potential;
};

// Of the backflow's shifts x - r. They are empty if it has none.
struct Shifts {
    Field size_slopes, phase_slopes; // the derivatives by them of ln |Psi| and of the phase
    double sum_of_squares = 0;
};

// Evaluates one guide. It has a workspace, so each thread needs its own. The amplitude is the first
// part of the work, and is not repeated while the positions stay the same.
class Evaluator {
  public:
    // The arithmetic is in the given precision, and the last sums always in double.
    static std::unique_ptr<Evaluator> make(const Cell& cell, const Guide& guide,
                                           Precision precision);
    virtual ~Evaluator() = default;

    virtual Amplitude amplitude(In positions) = 0;
    virtual LocalEnergy local_energy(In positions) = 0;
    virtual Shifts shifts(In positions) = 0;
    virtual size_t particles() const = 0;
};

// About how many floating-point operations an evaluation takes.
double operations_per_evaluation(const Lattice& lattice, const Counts& counts, bool determinants);

} // namespace jellium
