// Evaluates the factor of `spring_factor`.
#pragma once

#include "guide/spring_factor.hpp"
#include "guide/sums.hpp"

namespace jellium {

template <class Real, size_t d> class SpringKernel {
  public:
    using L = Lanes<Real>;
    using Rows = typename L::Rows;

    static bool is_in(const Guide& guide) { return guide.has(springs_array); }

    SpringKernel(const Cell& cell, const Guide& guide)
        : N_(cell.particles), sites_(guide.sites), s_(d, N_), springs_(d * N_ * d, N_) {
        const In matrix = guide[springs_array];
        for (size_t n = 0; n < matrix.size(); ++n) springs_[n / N_][n % N_] = Real(matrix[n]);
        for (size_t n = 0; n < d * N_; ++n) trace_ += matrix[n * d * N_ + n];
    }

    void add(In positions, GuideSums<Real, d>& found) {
        const Field s = displacements(positions, sites_, N_);
        for (size_t a = 0; a < d; ++a)
            for (size_t i = 0; i < N_; ++i) s_[a][i] = Real(s[a * N_ + i]);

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
                L::add(found.gradient[b] + j, -pull[0][b]);
                energy += pull[0][b] * L::get(s_[b] + j);
            }
        }
        found.log_psi -= L::total(energy) / 2, found.laplacian -= trace_;
    }

  private:
    using Register = typename L::Register;

    size_t N_;
    Field sites_;
    Rows s_;       // a row for each axis
    Rows springs_; // for each coordinate of each particle, a row for each axis
    double trace_ = 0;
};

} // namespace jellium
