// What Monte Carlo has more than a theory, as a smooth function of the gas:
//
//     epsilon(rs, zeta) = epsilon_theory(rs, zeta) + scale(rs) F(ln rs, zeta^2).
//
// F is fitted to the runs alone. Energies are per particle and in Ry. See "The calibration" in
// docs/calibration-theory.md.
#pragma once

#include <array>

#include "calibration/gaussian_process.hpp"
#include "gas/gas.hpp"

namespace jellium {

// The size of the unpolarised fluid's correlation energy. Its logarithm is a parabola in ln rs,
// which lies at or below the given `energies`.
class EnergyScale {
  public:
    EnergyScale(In radii, In energies);
    double operator()(double rs) const;

  private:
    Field powers_at(double rs) const;

    double middle_; // of ln rs
    Field coefficients_;
};

struct CalibrationRun {
    double rs, zeta;
    double correlation_energy, theory; // by Monte Carlo, and by the theory
    double standard_error, allowance;  // the allowance is for the biases of the walk
};

struct Uncertain {
    double error() const;

    double value, standard_error, allowance;
};

// The errors of what follows from the energy's derivatives, in Ry and bohr. The compressibility and
// the susceptibility are the inverses of what is linear in the energy.
struct DerivativeErrors {
    double pressure, chemical_potential, inverse_compressibility, inverse_susceptibility;
};

// Of a run's correlation energy: the standard deviation of what its cell leaves.
inline constexpr double cell_scatter = 5e-4;

class Correction {
  public:
    // Runs at different zeta have different numbers of particles, and so scatter by what each cell
    // leaves of its size. If the `cells_differ`, each run's standard error takes that in. A run
    // that is rougher than `rtol` counts for less, so that finer runs can outweigh its bias.
    Correction(EnergyScale scale, bool cells_differ, double rtol);

    void add(const CalibrationRun& run);

    Uncertain at(double rs, double zeta) const;
    // They include what an uncertain form factor leaves.
    DerivativeErrors derivative_errors(const Gas& gas) const;
    // Of each run: how far it lies from what the other runs predict, in standard deviations.
    Field surprises() const;

    EnergyScale scale;
    std::vector<CalibrationRun> runs;

  private:
    WeightedPlace energy_at(double rs, double zeta_squared, double weight = 1) const;
    // The `doubt` is a further allowance, as a share of the scale.
    Uncertain of_sum(const WeightedSum& terms, double doubt = 0) const;

    bool cells_differ_;
    double rtol_;
    // One for each smoothness that F may have, with its probability in view of the runs.
    std::vector<GaussianProcess> processes_;
    Field log_priors_, probabilities_;
};

} // namespace jellium
