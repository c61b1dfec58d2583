// The one description of a gas that every kernel reads: its Fermi seas and its interaction.
// Lengths are in the 1/k_F of the largest sea, and hbar^2/2m = 1, unless a comment says otherwise.
// See "The gas" in docs/methods.md.
#pragma once

#include <algorithm>
#include <cmath>

#include "support/exponential.hpp"
#include "support/field.hpp"

namespace jellium {

// (4 / 9 pi)^(1/3), so that k_F = 1 / (alpha rs) for unpolarised electrons.
inline constexpr double alpha = 0.5210617611978481;

// S_I of one sea: 3k/4 - k^3/16 below k = 2, and 1 above.
inline double sea_structure(double k) { return k < 2 ? k * (0.75 - k * k / 16) : 1; }

// 1 - l(r), where l = 3 j_1(r) / r is one sea's density matrix.
double one_minus_slater(double r);

// Spin species with the same Fermi wavenumber.
struct Sea {
    double k;
    double fraction, share; // of all particles: in one of the species, and in all of them
};

// g_I = 1 - Sum share fraction l^2(k_s r), and S_I = Sum share S(k / k_s).
struct IdealGas {
    // `nu` equal seas, or two with the polarisation `zeta`. Bosons (nu = infinity) have no sea, and
    // take the k_F of nu = 2.
    IdealGas(double nu, double zeta);

    double structure(double k) const;
    double pair(double r) const;
    double pair_slope(double r) const;
    double pair_laplacian(double r) const;
    Field kinks() const; // of S_I, in ascending order

    // Of a grid's step, to resolve a mean spacing that is far below 1/k_F.
    int extra_halvings() const { return std::max(0, int(std::lround(std::log2(scale)))); }

    double nu, zeta;
    std::vector<Sea> seas;
    double density;
    double scale;       // the wavenumber of the mean spacing: k_F of nu = 2 at this density
    double slope = 0;   // S_I'(0)
    double contact = 1; // g_I(0)
    double core;        // the r within which g_I is flat: g_I = contact (1 + r^2 / core^2 + ...)
};

// v(k) = 4 pi e^2 shape(k) / k^2.
struct Interaction {
    enum class Kind { coulomb, erf, erfc, yukawa };

    // It ends as e^2 / r, so the gas has a plasmon. Any other has sound.
    bool has_plasmon() const { return kind == Kind::coulomb || kind == Kind::erf; }
    bool singular() const { return kind != Kind::erf; } // it goes as e^2 / r at the origin
    double shape(double k) const;
    double operator()(double k) const { return 4 * pi * e2 * shape(k) / (k * k); }

    // Ewald's split of v / e^2 at the wavenumber kappa: near(r), and a smooth rest known in k.
    double near(double r, double kappa) const;
    double far(double k, double kappa) const;

    Kind kind;
    double e2, mu;
};

// Kato's cusp of u is a sum of these.
struct CuspTerm {
    double value(double r) const { return amplitude * exponential(-decay * r); }
    double transform(double k) const {
        return 8 * pi * amplitude * decay / square(square(decay) + square(k));
    }

    double amplitude, decay;
};

// At large r, u = coulomb / r + inverse_square / r^2.
struct JastrowTail {
    double coulomb = 0, inverse_square = 0;
};

struct Gas {
    // `rs` is in bohr, and `mu` in 1/bohr.
    explicit Gas(double rs, double nu = 2, double zeta = 0,
                 Interaction::Kind kind = Interaction::Kind::coulomb, double mu = 0);
    // With e^2 smaller by `ratio`. That is a higher density with the same mu / k_F.
    Gas weaker(double ratio) const {
        return Gas(rs / ratio, ideal.nu, ideal.zeta, v.kind, mu * ratio);
    }

    bool fermions() const { return !ideal.seas.empty(); }
    // The unit of energy, in Ry.
    double rydbergs() const { return kf * kf; }
    // The two parts of the Hartree-Fock energy, per particle and in Ry.
    double kinetic_energy() const;
    double exchange_energy() const;

    double plasma_energy() const { return std::sqrt(8 * pi * ideal.density * v.e2); }
    // The tail of the optimal u, if there is a plasmon. Its first term gives S = k^2 /
    // plasma_energy at small k, and its second cancels the potential that stands in for the ideal
    // gas.
    JastrowTail plasmon_tail() const;
    std::vector<CuspTerm> cusp() const;

    // Panels for an integral over 0 < k < `highest`, which close in on the gas's small wavenumbers
    // and end at the kinks of S_I.
    Field panel_edges(double highest, double ratio) const;

    double rs, mu; // as they were given
    IdealGas ideal;
    double kf; // in 1/bohr
    Interaction v;
};

} // namespace jellium
