// The Clark-Westhaus kinetic energy of a given Jastrow function. See "Kinetic energy" in
// docs/theory.md.
#pragma once

#include "hnc/hnc.hpp"
#include "jastrow/trial.hpp"

namespace jellium {

// Approximations to its three-body part. `ca_as_published` is the two-component convolution formula
// as Stevens and Pokrant print it, and `db` has no kinetic term.
enum class Kinetic { rpa, mrpa, ca, ca_as_published, ksa, db };

// One function for all pairs, or those of like and unlike spins.
using Trials = std::span<const Trial>;

// A row for each channel, from the same member of each trial. Two rows are put in `storage`.
In by_channel(Trials trials, Field Trial::* member, Field& storage);

// The correlation part, per particle, for a converged `hnc`. `near_k` and `far_k` are by channel.
double kinetic_energy(Kinetic kinetic, const GasTables& tables, Trials trials, In near_k, In far_k,
                      const Hnc& hnc, Transform& transform);

} // namespace jellium
