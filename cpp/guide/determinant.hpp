// One species' determinant of plane waves, D = det phi, with phi_jm = exp(i k_m . x_j).
//
// Its derivatives follow from F^a = (d_a phi) phi^-1 = i phi K_a phi^-1, where K_a is the diagonal
// of the waves' components along the axis a. With B = A A^T,
//
//     d ln D / d x_ja = F^a_jj,
//     del^2 ln D = Sum (del^2 x_ja) F^a_jj + Sum_{ja,lb} (B_{ja,jb} - B_{ja,lb}) F^a_jl F^b_lj.
#pragma once

#include "guide/elimination.hpp"
#include "guide/pairs.hpp"

namespace jellium {

template <class Real, size_t d> class Determinant {
  public:
    using L = Lanes<Real>;
    using Rows = typename L::Rows;
    using Register = typename L::Register;
    using Flow = Backflow<Real, d>;

    // Of the particles from the `first` on. The twist only multiplies D by a phase, so it is kept
    // in K and left out of phi.
    Determinant(const Cell& cell, const std::vector<Vector>& waves, size_t first)
        : n_(waves.size()), first_(first), N_(cell.particles),
          integers_(integers_of(cell.frame, waves, waves[0])), axes_(cell.frame, n_, integers_),
          k_(n_, d), phi_(n_), inverse_(n_), work_(n_), factors_(n_), by_rows_(n_), by_columns_(n_),
          panels_(round_up(n_, L::count) / L::count, N_ * Flow::elements * L::count),
          own_blocks_(n_, d * d) {
        for (size_t m = 0; m < n_; ++m)
            for (size_t a = 0; a < d; ++a) k_[m][a] = Real(waves[m][a]);
        for (const Vector k : waves) kinetic_energy_ += dot(k, k);
    }

    // Returns ln |D| and the real part of the last sum above. It sets this species' derivatives by
    // x of ln |D| and of the phase.
    std::pair<double, double> evaluate(const Rows& x, const Flow* flow, Rows& by_x,
                                       Rows& phase_by_x) {
        fill_orbitals(x);
        const double log_size = factors_.factorise();
        if (!flow) return {log_size, without_backflow(by_x, phase_by_x)};

        for (size_t j = 0; j < n_; j += L::count) solve(j);
        for (size_t a = 0; a < d; ++a)
            for (size_t j = 0; j < n_; ++j) {
                const auto [re, im] = by_columns_.diagonal(a, j);
                by_x[a][first_ + j] = -im, phase_by_x[a][first_ + j] = re;
            }
        by_columns_.transpose_to(by_rows_);
        return {log_size, curvature_with(*flow)};
    }

  private:
    // Between one particle and a register of others, for each two axes.
    using Block = std::array<std::array<Register, d>, d>;

    using Square = ComplexSquare<Real>;

    // A complex square for each axis. Each register of columns has a panel, in which the parts of a
    // row lie side by side.
    class Squares {
      public:
        explicit Squares(size_t n)
            : size_(round_up(n, L::count)), panels_(size_ / L::count, size_ * parts * L::count) {}

        typename L::Complex get(size_t axis, size_t i, size_t j) const {
            const Real* from = panels_[j / L::count] + (i * parts + 2 * axis) * L::count;
            return {L::get(from), L::get(from + L::count)};
        }
        void put(size_t axis, size_t i, size_t j, typename L::Complex z) {
            Real* to = panels_[j / L::count] + (i * parts + 2 * axis) * L::count;
            L::put(to, z.re), L::put(to + L::count, z.im);
        }
        std::pair<Real, Real> diagonal(size_t axis, size_t j) const {
            const Real* at =
                panels_[j / L::count] + (j * parts + 2 * axis) * L::count + j % L::count;
            return {at[0], at[L::count]};
        }
        void transpose_to(Squares& other) const {
            for (size_t i = 0; i < size_; i += L::count)
                for (size_t j = 0; j < size_; j += L::count)
                    for (size_t part = 0; part < parts; ++part) {
                        const Real* from = panels_[j / L::count] + (i * parts + part) * L::count;
                        Real* to = other.panels_[i / L::count] + (j * parts + part) * L::count;
                        std::array<Register, L::count> tile;
#pragma GCC unroll 16
                        for (size_t l = 0; l < L::count; ++l)
                            tile[l] = L::get(from + l * parts * L::count);
                        transpose(tile);
#pragma GCC unroll 16
                        for (size_t l = 0; l < L::count; ++l)
                            L::put(to + l * parts * L::count, tile[l]);
                    }
        }

      private:
        static constexpr size_t parts = 2 * d;
        size_t size_;
        Rows panels_;
    };

    // A row for each orbital, so this is the transpose of phi.
    void fill_orbitals(const Rows& x) {
        axes_.update(x, first_, n_);
        for (size_t m = 0; m < n_; ++m) {
            for (size_t j = 0; j < n_; j += L::count) {
                const auto wave = axes_.product(integers_[m], j);
                phi_.put(m, j, wave), factors_.matrix.put(m, j, wave);
            }
        }
    }

    // Then only the diagonal of F is needed. And D is an eigenfunction of the kinetic energy, so
    // the Laplacian of ln D follows from its gradient.
    double without_backflow(Rows& by_x, Rows& phase_by_x) {
        double laplacian = -kinetic_energy_;
        for (size_t j = 0; j < n_; j += L::count) {
            factors_.invert_transposed(j, work_, inverse_);
            ForAxes diagonal{};
            for (size_t m = 0; m < n_; ++m) {
                const auto product = phi_.get(m, j) * inverse_.get(m, j);
                for (size_t a = 0; a < d; ++a)
                    diagonal[a].re += k_[m][a] * product.re,
                        diagonal[a].im += k_[m][a] * product.im;
            }
            for (size_t a = 0; a < d; ++a) { // the lanes past this species get zeros
                const auto [re, im] = diagonal[a];
                L::put(by_x[a] + first_ + j, L::get(by_x[a] + first_ + j) - im);
                L::put(phase_by_x[a] + first_ + j, L::get(phase_by_x[a] + first_ + j) + re);
                laplacian += L::total(re * re - im * im);
            }
        }
        return laplacian;
    }

    // For one register of particles j and every axis: x less the sum of the factors from `first` to
    // `end` times the rows that are already solved. The newest comes last, and there are four sums
    // for each axis, which keeps the processor busy.
    using ForAxes = std::array<typename L::Complex, d>;
    [[gnu::always_inline]] ForAxes eliminated(ForAxes x, size_t row, size_t first, size_t end,
                                              size_t step, size_t j) const {
        ForAxes crossed{};
        const Real *re = factors_.matrix.re[row], *im = factors_.matrix.im[row];
        for (size_t c = first; c != end; c += step) {
#pragma GCC unroll 3
            for (size_t a = 0; a < d; ++a) {
                const auto known = by_columns_.get(a, c, j);
                x[a].re -= re[c] * known.re, crossed[a].re += im[c] * known.im;
                x[a].im -= re[c] * known.im, crossed[a].im -= im[c] * known.re;
            }
        }
#pragma GCC unroll 3
        for (size_t a = 0; a < d; ++a) x[a].re += crossed[a].re, x[a].im += crossed[a].im;
        return x;
    }

    // Forward and back substitution. The row l of `by_columns_` becomes F^a_jl / i.
    void solve(size_t j) {
        ForAxes x;
        for (size_t l = 0; l < n_; ++l) {
            const size_t row = factors_.order[l];
            const auto wave = phi_.get(row, j);
#pragma GCC unroll 3
            for (size_t a = 0; a < d; ++a) x[a] = {k_[row][a] * wave.re, k_[row][a] * wave.im};
            x = eliminated(x, row, 0, l, 1, j);
#pragma GCC unroll 3
            for (size_t a = 0; a < d; ++a)
                by_columns_.put(a, l, j, x[a] * factors_.inverse_pivot(l));
        }
        for (size_t l = n_; l-- > 0;) {
            const size_t row = factors_.order[l];
#pragma GCC unroll 3
            for (size_t a = 0; a < d; ++a) x[a] = by_columns_.get(a, l, j);
            x = eliminated(x, row, n_ - 1, l, size_t(-1), j);
#pragma GCC unroll 3
            for (size_t a = 0; a < d; ++a) by_columns_.put(a, l, j, x[a]);
        }
    }

    // The real part of F^a_jl F^b_lj, for a register of l.
    [[gnu::always_inline]] Register product(size_t a, size_t b, size_t j, size_t l) const {
        const auto first = by_rows_.get(a, j, l), second = by_columns_.get(b, j, l);
        return first.im * second.im - first.re * second.re;
    }

    // B_{ja,lb} for one register of l. This is the largest part of the work, and only the
    // neighbours of j add to it.
    [[gnu::always_inline]] Block block_of_B(const Flow& flow, size_t j, size_t l) const {
        constexpr size_t sums = d == 2 ? 2 : 1; // enough to keep the processor busy
        const Real *left = panels_[j / L::count] + j % L::count, *right = panels_[l / L::count];
        Block B[sums] = {};
        for (const size_t m : flow.neighbours[first_ + j]) {
            const size_t block = m * Flow::elements * L::count;
#pragma GCC unroll 27
            for (size_t n = 0; n < d * d * d; ++n) {
                const size_t c = n / (d * d), a = n / d % d, b = n % d;
                B[c % sums][a][b] += left[block + Flow::element(a, c) * L::count] *
                                     L::get(right + block + Flow::element(c, b) * L::count);
            }
        }
#pragma GCC unroll 9
        for (size_t n = 0; n < (sums - 1) * d * d; ++n)
            B[0][n / d][n % d] += B[sums - 1][n / d][n % d];
        return B[0];
    }

    double curvature_with(const Flow& flow) {
        // 1. Each register of this species' columns of A is copied to a panel, which stays in
        // cache.
        for (size_t l = 0; l < n_; l += L::count)
            for (size_t row = 0; row < N_ * Flow::elements; ++row)
                L::put(panels_[l / L::count] + row * L::count,
                       L::get(flow.jacobian[row] + first_ + l));

        // 2. The terms in B_{ja,lb} are symmetric, so those below the diagonal's tiles count twice.
        Register between{}, own{};
        for (size_t l = 0; l < n_; l += L::count) {
            for (size_t j = l; j < n_; ++j) {
                const Block B = block_of_B(flow, j, l);
                const bool on_diagonal = j < l + L::count;
                Register terms[d] = {};
#pragma GCC unroll 9
                for (size_t n = 0; n < d * d; ++n)
                    terms[n % d] += B[n / d][n % d] * product(n / d, n % d, j, l);
                for (const Register term : terms) between += Real(on_diagonal ? 1 : 2) * term;
                if (!on_diagonal) continue;
#pragma GCC unroll 9
                for (size_t n = 0; n < d * d; ++n)
                    own_blocks_[j][n] = Real(n / d == n % d ? 1 : 2) * B[n / d][n % d][j - l];
            }
        }

        // 3. Those in B_{ja,jb}. Their sums over l are symmetric in a and b.
        for (size_t j = 0; j < n_; ++j) {
            Register terms[d] = {};
            for (size_t l = 0; l < n_; l += L::count) {
#pragma GCC unroll 9
                for (size_t n = 0; n < d * d; ++n)
                    if (const size_t a = n / d, b = n % d; a <= b)
                        terms[b] += own_blocks_[j][n] * product(a, b, j, l);
            }
            for (const Register term : terms) own += term;
        }
        return L::total(own - between);
    }

    size_t n_, first_, N_;
    std::vector<std::array<int, 3>> integers_;
    AxisWaves<Real, d> axes_;
    Rows k_;
    double kinetic_energy_ = 0;
    Square phi_, inverse_, work_;
    Elimination<Real> factors_;
    Squares by_rows_, by_columns_; // F^a / i for each axis, and its transpose
    Rows panels_, own_blocks_;     // `own_blocks_` has the B_{ja,jb}
};

} // namespace jellium
