// The sums over the waves of the density, rho_G = Sum_j exp(i G . r_j): the remainders of v and of
// u.
#pragma once

#include <complex>

#include "monte_carlo/lanes.hpp"
#include "monte_carlo/local_energy.hpp"

namespace jellium {

template <class Real, size_t d> class LongWaves {
  public:
    using L = Lanes<Real>;
    using Rows = typename L::Rows;
    using Register = typename L::Register;

    LongWaves(const Cell& cell, const Guide& guide)
        : N_(cell.particles), per_side_(Real(1 / cell.side)), step_(Real(cell.step)),
          axes_(N_, int(cell.cutoff / cell.step)), is_first_(1, N_),
          waves_(2 * cell.waves.size(), N_), densities_(cell.waves.size()) {
        std::fill_n(is_first_[0], cell.counts[0], 1);
        const double first = double(cell.counts[0]), others = double(N_) - first;
        for (size_t g = 0; g < cell.waves.size(); ++g) {
            const auto& [within_first, between, within_others] = guide.long_range;
            const double G2 = square(cell.wavenumbers[g]);
            terms_.push_back({AxisWaves<Real, d>::integers_of(cell.waves[g], cell.step),
                              Real(within_first[g]), Real(between[g]), Real(within_others[g]),
                              Real(cell.potential.remainder[g] / cell.lattice.volume), Real(G2)});
            self_laplacian_ += 2 * G2 * (within_first[g] * first + within_others[g] * others);
        }
    }

    // With F_a = Sum_b c_ab rho_b, a particle of the kind a has the gradient 2 G Im[F_a* exp(i G .
    // r)].
    void add(const Rows& r, Evaluation& found, Rows& gradient) {
        axes_.update(r, 0, N_, per_side_);
        for (size_t g = 0; g < terms_.size(); ++g) find_density(g);
        found.laplacian -= self_laplacian_;
        for (size_t g = 0; g < terms_.size(); ++g) {
            const Term& term = terms_[g];
            Density& at = densities_[g];
            const std::complex<Real> others = at.all - at.first;
            at.on_first = term.within_first * at.first + term.between * others;
            at.on_others = term.between * at.first + term.within_others * others;
            const Real u = overlap(at.on_first, at.first) + overlap(at.on_others, others);
            found.log_psi -= u;
            found.laplacian += 2 * term.G2 * u;
            found.potential += term.potential * overlap(at.all, at.all);
        }
        for (size_t j = 0; j < N_; j += L::count) add_gradient(j, gradient);
    }

  private:
    struct Term {
        std::array<int, d> n;
        Real within_first, between, within_others, potential, G2;
    };
    // Of all particles and of the first species, and the F of each kind.
    struct Density {
        std::complex<Real> all, first, on_first, on_others;
    };
    static Real overlap(std::complex<Real> a, std::complex<Real> b) {
        return a.real() * b.real() + a.imag() * b.imag();
    }

    void find_density(size_t g) {
        typename L::Complex all{}, first{};
        for (size_t j = 0; j < N_; j += L::count) {
            const auto wave = axes_.product(terms_[g].n, j);
            const Register in_first = L::get(is_first_[0] + j);
            L::put(waves_[2 * g] + j, wave.re), L::put(waves_[2 * g + 1] + j, wave.im);
            all.re += wave.re, all.im += wave.im;
            first.re += in_first * wave.re, first.im += in_first * wave.im;
        }
        densities_[g].all = {L::total(all.re), L::total(all.im)};
        densities_[g].first = {L::total(first.re), L::total(first.im)};
    }

    void add_gradient(size_t j, Rows& gradient) const {
        const auto in_first = L::get(is_first_[0] + j) > 0;
        Register sums[d] = {};
        for (size_t g = 0; g < terms_.size(); ++g) {
            const Register re = L::get(waves_[2 * g] + j), im = L::get(waves_[2 * g + 1] + j);
            const auto force = [&](const std::complex<Real>& F) {
                return F.real() * im - F.imag() * re;
            };
            const Register own =
                in_first ? force(densities_[g].on_first) : force(densities_[g].on_others);
#pragma GCC unroll 3
            for (size_t a = 0; a < d; ++a) sums[a] += Real(terms_[g].n[a]) * own;
        }
        for (size_t a = 0; a < d; ++a)
            L::put(gradient[a] + j, L::get(gradient[a] + j) + 2 * step_ * sums[a]);
    }

    size_t N_;
    Real per_side_, step_;
    AxisWaves<Real, d> axes_;
    Rows is_first_, waves_; // the second has the real and the imaginary part of each G's
    std::vector<Term> terms_;
    std::vector<Density> densities_;
    double self_laplacian_ = 0;
};

} // namespace jellium
