// One species' determinant of plane waves, D = det phi, with phi_jm = exp(i k_m . x_j).
//
// Its derivatives follow from F^a = (d_a phi) phi^-1 = i phi K_a phi^-1, where K_a is the diagonal
// of the waves' components along the axis a. With B = A A^T,
//
//     d ln D / d x_ja = F^a_jj,
//     del^2 ln D = Sum (del^2 x_ja) F^a_jj + Sum_{ja,lb} (B_{ja,jb} - B_{ja,lb}) F^a_jl F^b_lj.
#pragma once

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
          k_(n_, d), phi_(n_), upper_(n_), lower_(n_), order_(n_), by_rows_(n_), by_columns_(n_),
          panels_(round_up(n_, L::count) / L::count, N_ * Flow::elements * L::count),
          own_blocks_(n_, d * d) {
        for (size_t m = 0; m < n_; ++m)
            for (size_t a = 0; a < d; ++a) k_[m][a] = Real(waves[m][a]);
    }

    // Returns ln |D|, and sets this species' derivatives by x of that and of the phase.
    double evaluate(const Rows& x, Rows& by_x, Rows& phase_by_x) {
        fill_orbitals(x);
        const double log_size = factorise();
        for (size_t j = 0; j < n_; j += L::count) solve(j);
        for (size_t a = 0; a < d; ++a)
            for (size_t j = 0; j < n_; ++j) {
                const auto [re, im] = by_columns_.diagonal(a, j);
                by_x[a][first_ + j] = -im, phase_by_x[a][first_ + j] = re;
            }
        return log_size;
    }

    // After that: the real part of the last sum above. Without backflow, B is 1.
    double curvature(const Flow* flow) {
        by_columns_.transpose_to(by_rows_);
        return flow ? curvature_with(*flow) : plain_curvature();
    }

  private:
    // Between one particle and a register of others, for each two axes.
    using Block = std::array<std::array<Register, d>, d>;

    struct Square {
        explicit Square(size_t n) : re(round_up(n, L::count), n), im(re) {}
        typename L::Complex get(size_t i, size_t j) const {
            return {L::get(re[i] + j), L::get(im[i] + j)};
        }
        void put(size_t i, size_t j, typename L::Complex z) {
            L::put(re[i] + j, z.re), L::put(im[i] + j, z.im);
        }

        Rows re, im;
    };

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
            order_[m] = m;
            for (size_t j = 0; j < n_; j += L::count) {
                const auto wave = axes_.product(integers_[m], j);
                phi_.put(m, j, wave), upper_.put(m, j, wave);
            }
        }
    }

    // Gauss's elimination with pivots, whose inverses are left on the diagonal of `lower_`. The
    // rows are not moved: `order_` lists them.
    double factorise() {
        double size = 1, log_size = 0;
        for (size_t c = 0; c < n_; ++c) {
            size_t best = c;
            Real largest = 0;
            for (size_t i = c; i < n_; ++i) {
                const Real re = upper_.re[order_[i]][c], im = upper_.im[order_[i]][c],
                           own = re * re + im * im;
                best = own > largest ? i : best;
                largest = std::max(largest, own);
            }
            std::swap(order_[c], order_[best]);
            const size_t pivot = order_[c];
            const Real inverse_re = lower_.re[pivot][c] = upper_.re[pivot][c] / largest;
            const Real inverse_im = lower_.im[pivot][c] = -upper_.im[pivot][c] / largest;
            if (size *= largest; size > 1e200) log_size += std::log(std::exchange(size, 1.0));

            for (size_t i = c + 1; i < n_; ++i) {
                const size_t row = order_[i];
                const Real re = upper_.re[row][c], im = upper_.im[row][c];
                const Real factor_re = lower_.re[row][c] = re * inverse_re - im * inverse_im;
                const Real factor_im = lower_.im[row][c] = re * inverse_im + im * inverse_re;
                for (size_t j = (c + 1) / L::count * L::count; j < n_; j += L::count) {
                    const auto above = upper_.get(pivot, j), own = upper_.get(row, j);
                    upper_.put(row, j,
                               {own.re - factor_re * above.re + factor_im * above.im,
                                own.im - factor_re * above.im - factor_im * above.re});
                }
            }
        }
        return (log_size + std::log(size)) / 2;
    }

    // For one register of particles j and every axis: x less the sum of the factors from `first` to
    // `end` times the rows that are already solved. The newest comes last, and there are four sums
    // for each axis, which keeps the processor busy.
    using ForAxes = std::array<typename L::Complex, d>;
    [[gnu::always_inline]] ForAxes eliminated(ForAxes x, const Square& factors, size_t row,
                                              size_t first, size_t end, size_t step,
                                              size_t j) const {
        ForAxes crossed{};
        const Real *re = factors.re[row], *im = factors.im[row];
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
            const size_t row = order_[l];
            const auto wave = phi_.get(row, j);
#pragma GCC unroll 3
            for (size_t a = 0; a < d; ++a) x[a] = {k_[row][a] * wave.re, k_[row][a] * wave.im};
            x = eliminated(x, lower_, row, 0, l, 1, j);
#pragma GCC unroll 3
            for (size_t a = 0; a < d; ++a) by_columns_.put(a, l, j, x[a]);
        }
        for (size_t l = n_; l-- > 0;) {
            const size_t row = order_[l];
#pragma GCC unroll 3
            for (size_t a = 0; a < d; ++a) x[a] = by_columns_.get(a, l, j);
            x = eliminated(x, upper_, row, n_ - 1, l, size_t(-1), j);
            const typename L::Complex per_pivot{Register{} + lower_.re[row][l],
                                                Register{} + lower_.im[row][l]};
#pragma GCC unroll 3
            for (size_t a = 0; a < d; ++a) by_columns_.put(a, l, j, x[a] * per_pivot);
        }
    }

    // The real part of F^a_jl F^b_lj, for a register of l.
    [[gnu::always_inline]] Register product(size_t a, size_t b, size_t j, size_t l) const {
        const auto first = by_rows_.get(a, j, l), second = by_columns_.get(b, j, l);
        return first.im * second.im - first.re * second.re;
    }

    double plain_curvature() const {
        Register total{};
        for (size_t a = 0; a < d; ++a)
            for (size_t j = 0; j < n_; ++j)
                for (size_t l = 0; l < n_; l += L::count)
                    total += L::numbers(l) != Real(int(j)) ? product(a, a, j, l) : Register{};
        return L::total(total);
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
    Square phi_, upper_, lower_;
    std::vector<size_t> order_;
    Squares by_rows_, by_columns_; // F^a / i for each axis, and its transpose
    Rows panels_, own_blocks_;     // `own_blocks_` has the B_{ja,jb}
};

} // namespace jellium
