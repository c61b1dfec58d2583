// The energy as a function of phi(k), with its exact gradient and an approximate inverse Hessian.
// See "Optimal Jastrow factors" in docs/theory.md.
#pragma once

#include "hnc/adjoint.hpp"
#include "jastrow/functional.hpp"
#include "jastrow/long_waves.hpp"

namespace jellium {

class Objective {
  public:
    Objective(JastrowFluid& fluid, FunctionalKind kind, const Gas& gas);

    // Returns E = T + V_c at the fluid's `smooth`, and stores the gradient at the free points:
    // dE = int_k gradient dphi. The inner equations are solved to `tolerance`, which leaves an
    // error of its square in the energy.
    double evaluate(double tolerance, Out gradient);
    // Applies the approximate inverse Hessian at the last point evaluated.
    void precondition(Out vector);
    // The largest change of ln g(r) that a step in phi would roughly cause.
    double reach(In step);

    // The size of the sums whose rounding the energy inherits. At weak coupling it is that of the
    // exchange energy, from which V_c is measured.
    double largest_sum() const {
        return std::abs(energy.kinetic) + 0.02 * e2_ * fluid.tables.scale;
    }

    // Remembers the inner unknowns, and returns to them after a step that failed. Past the mixers'
    // window they are not kept, since there one iteration restores them.
    void keep();
    void revert();

    JastrowFluid& fluid;
    const EnergyParts correction; // for the range of the grid
    EnergyParts energy{};         // at the last point evaluated, with that correction

  private:
    double potential_energy();
    double effect_of_residual() const;

    double e2_;
    Potential screened_; // empty for the Coulomb interaction, which the tables have
    const Potential& potential_;
    std::unique_ptr<Functional> functional_;
    Partials partials_;
    Field work_;
    Adjoint adjoint_;
    std::array<Field, 3> kept_;
};

} // namespace jellium
