// The kinetic energy of a given Jastrow function. See "Kinetic energy" in docs/theory.md.
#pragma once

#include <optional>

#include "jastrow/functional.hpp"
#include "jastrow/trial_equations.hpp"

namespace jellium {

// Approximations to its three-body part. `ca_as_published` is the two-component convolution formula
// as Stevens and Pokrant print it, and `db` has no kinetic term.
enum class Kinetic { rpa, mrpa, ca, ca_as_published, ksa, db, sc, jackson_feenberg };

// The Dunn-Broyles energy needs the g and S of u/2.
inline double strength_for(Kinetic kinetic) { return kinetic == Kinetic::db ? 0.5 : 1; }

// The Functional of the optimal theories that computes it, or null if it has integrals of its own.
std::unique_ptr<Functional> functional_for(Kinetic kinetic, const TrialEquations& equations);

// The correlation part, per particle, once the equations have been solved to the `tolerance`.
double kinetic_energy(Kinetic kinetic, TrialEquations& equations, double tolerance);

// The smooth part of Q(k) = phi S, in a row for each pair.
Field screened_jastrow(const TrialEquations& equations);

// FT[-div(h grad f)], in a row for each channel. The `slopes` f' have a row for each pair.
Field hole_force(TrialEquations& equations, In slopes);

// u', in a row for each pair.
Field jastrow_slopes(const TrialEquations& equations);

} // namespace jellium
