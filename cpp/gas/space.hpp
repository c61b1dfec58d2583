// All that depends on the dimension: the measures, the radial wave, and the functions of one Fermi
// sea, whose k_F is 1. See "Two dimensions" in docs/theory.md.
#pragma once

#include "numerics/quadrature.hpp"

namespace jellium {

struct Space {
    bool plane() const { return dimension == 2; }

    // A radial integral over space is int shell(r) dr, and one over d^dk / (2 pi)^d is
    // int k_shell(k) dk.
    double shell(double r) const { return plane() ? 2 * pi * r : 4 * pi * r * r; }
    double k_shell(double k) const { return plane() ? k / (2 * pi) : k * k / (2 * pi * pi); }
    // For unpolarised electrons, k_F = 1 / (alpha rs). In three dimensions it is (4 / 9 pi)^(1/3).
    double alpha() const { return plane() ? std::sqrt(0.5) : 0.5210617611978481; }
    // The transform of 1/r.
    double coulomb(double k) const { return plane() ? 2 * pi / k : 4 * pi / (k * k); }
    // The c for which k^-power is the transform of c r^(power - dimension).
    double power_law(double power) const;

    // exp(i k.r) averaged over directions, at x = kr: sin(x) / x, or J_0(x).
    double wave(double x) const;
    // Its partial waves j_l(x) or J_l(x), for each l below the size of `out`.
    void partial_waves(double x, Out out) const;
    // How many of each there are.
    double multiplicity(size_t l) const { return plane() ? (l == 0 ? 1 : 2) : double(2 * l + 1); }
    // The lowest waves that vanish on a sphere of radius 1, as a rule for int dk.
    Rule modes(size_t count) const;

    // The sea's density matrix l(r), as 1 - l and as -l' / r, which keep their digits at small r.
    double one_minus_slater(double r) const;
    double slater_fall(double r) const;
    // Its S_I(k), and the slope of that at k = 0.
    double structure(double k) const;
    // total += share S_I(k per_unit).
    void add_structure(In k, double per_unit, double share, Out total) const;
    double structure_slope() const { return plane() ? 2 / pi : 0.75; }

    int dimension = 3;
};

} // namespace jellium
