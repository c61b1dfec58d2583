// Evaluates the factor of `crystal_factor`.
#pragma once

#include "guide/crystal_factor.hpp"
#include "guide/lanes.hpp"
#include "guide/local_energy.hpp"

namespace jellium {

template <class Real, size_t d> class CrystalKernel {
  public:
    using L = Lanes<Real>;
    using Rows = typename L::Rows;

    static bool is_in(const Guide& guide) { return guide.has(CrystalArrays::springs); }

    CrystalKernel(const Cell& cell, const Guide& guide)
        : N_(cell.particles), sites_(guide.sites), s_(d, N_), springs_(d * N_ * d, N_) {
        const In matrix = guide[CrystalArrays::springs];
        for (size_t n = 0; n < matrix.size(); ++n) springs_[n / N_][n % N_] = Real(matrix[n]);
        for (size_t n = 0; n < d * N_; ++n) trace_ += matrix[n * d * N_ + n];
        if (guide.has(CrystalArrays::bonds)) bonds_ = guide.arrays.at(CrystalArrays::bonds);
    }

    // The `positions` have never been wrapped, so each particle is still near its own site.
    void add(In positions, Evaluation& found, Rows& gradient) {
        for (size_t a = 0; a < d; ++a) {
            const auto displacement = [&](size_t i) {
                return positions[a * N_ + i] - sites_[a * N_ + i];
            };
            const double centre = sum(N_, displacement) / double(N_);
            for (size_t i = 0; i < N_; ++i) s_[a][i] = Real(displacement(i) - centre);
        }
        add_springs(found, gradient);
        add_nodes(found, gradient);
    }

  private:
    using Register = typename L::Register;

    void add_springs(Evaluation& found, Rows& gradient) const {
        Register energy{};
        for (size_t j = 0; j < N_; j += L::count) {
            Register pull[d][d] = {};
            for (size_t i = 0; i < N_; ++i)
#pragma GCC unroll 9
                for (size_t n = 0; n < d * d; ++n)
                    pull[n / d][n % d] +=
                        s_[n / d][i] * L::get(springs_[(n / d * N_ + i) * d + n % d] + j);
            for (size_t b = 0; b < d; ++b) {
                for (size_t a = 1; a < d; ++a) pull[0][b] += pull[a][b];
                L::put(gradient[b] + j, L::get(gradient[b] + j) - pull[0][b]);
                energy += pull[0][b] * L::get(s_[b] + j);
            }
        }
        found.log_psi -= L::total(energy) / 2, found.laplacian -= trace_;
    }

    // Each bond has ln(1 - exp(-x)). Past its node the guide is zero, and a move there is rejected.
    void add_nodes(Evaluation& found, Rows& gradient) const {
        constexpr double no_effect = 24;
        double product = 1;
        for (size_t first = 0; first < bonds_.size(); first += CrystalArrays::numbers_per_bond) {
            const double *bond = &bonds_[first], *direction = bond + 2;
            const auto i = size_t(int(bond[0])), j = size_t(int(bond[1]));
            double x = bond[5], steepness = 0;
            for (size_t a = 0; a < d; ++a)
                x += direction[a] * double(s_[a][i] - s_[a][j]), steepness += square(direction[a]);
            if (x > no_effect) continue;
            const double decay = exponential(-x), slope = decay / (1 - decay);
            product *= std::max(1 - decay, 0.0);
            found.laplacian -= 2 * steepness * slope * (1 + slope);
            for (size_t a = 0; a < d; ++a)
                gradient[a][i] += Real(slope * direction[a]),
                    gradient[a][j] -= Real(slope * direction[a]);
        }
        found.log_psi += std::log(product);
    }

    size_t N_;
    Field sites_, bonds_;
    Rows s_;       // a row for each axis
    Rows springs_; // for each coordinate of each particle, a row for each axis
    double trace_ = 0;
};

} // namespace jellium
