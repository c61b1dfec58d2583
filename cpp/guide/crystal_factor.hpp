// The factor that holds a crystal together. With the displacements s = r - R from its sites,
//
//     exp(-(1/2) Sum_{q != 0} s_q* . B(q) . s_q) Prod_{like neighbours} [1 - exp(-r_ij . R_ij /
//     sigma^2)].
//
// The wave q = 0 has no spring, so the centre of mass is free. The last factor is the node of each
// pair's own determinant of Gaussians: no bond may turn by a right angle. `crystal_kernel`
// evaluates the factor.
#pragma once

#include "crystal/supercell.hpp"
#include "guide/guide.hpp"

namespace jellium {

// Its arrays. The springs are B between any two coordinates of the particles.
// Each bond is i, j, R_ij / sigma^2 and R_ij^2 / sigma^2.
struct CrystalArrays {
    static constexpr const char *springs = "springs", *bonds = "bonds";
    static constexpr size_t numbers_per_bond = 6;
};

// Fermions fill the lattice with one spin or with two, and bosons have no nodes.
enum class CrystalSpins { none, one, two };

// The parameters are the sizes of five matrices in B. The `phonons` give their shapes, and sigma.
Factor crystal_factor(const Phonons& phonons, const Supercell& cell, CrystalSpins spins);

} // namespace jellium
