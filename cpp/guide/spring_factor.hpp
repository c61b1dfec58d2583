// The factor that holds a crystal together. With the displacements s = r - R from its sites,
//
//     exp(-(1/2) Sum_{q != 0} s_q* . B(q) . s_q).
//
// The wave q = 0 has no spring, so the centre of mass is free. `spring_kernel` evaluates the
// factor.
#pragma once

#include "crystal/supercell.hpp"
#include "guide/guide.hpp"

namespace jellium {

// The array that holds B between any two coordinates of the particles.
inline constexpr const char* springs_array = "springs";

// The parameters are the sizes of five matrices in B. The `phonons` give their shapes.
Factor spring_factor(const Phonons& phonons, const Supercell& cell);

// Laid out as positions are.
Field site_positions(const Supercell& cell);

// The s, less their mean. The `positions` have never been wrapped, so each particle is still near
// its own site.
Field displacements(In positions, In sites, size_t particles);

} // namespace jellium
