// One species' determinant of plane waves, D = det phi, with phi_jm = exp(i k_m . x_j).
//
// Its derivatives follow from F^a = (d_a phi) phi^-1 = i phi K_a phi^-1, where K_a is the diagonal
// of the waves' components along the axis a. With B = A A^T,
//
//     d ln D / d x_ja = F^a_jj,
//     del^2 ln D = Sum (del^2 x_ja) F^a_jj + Sum_{ja,lb} (B_{ja,jb} - B_{ja,lb}) F^a_jl F^b_lj.
#pragma once

#include "monte_carlo/pairs.hpp"

namespace jellium {

template <class Real, size_t d> class Determinant {
  public:
    using L = Lanes<Real>;
    using Rows = typename L::Rows;
    using Register = typename L::Register;

    // Of the particles from the `first` on. The twist only multiplies D by a phase, so it is kept
    // in K and left out of phi.
    Determinant(const Cell& cell, const std::vector<Vector>& waves, size_t first)
        : n_(waves.size()), first_(first), N_(cell.particles), per_side_(Real(1 / cell.side)),
          integers_(integers_of(waves, cell.step)), axes_(n_, highest_of(integers_)), k_(n_, d),
          phi_(n_), upper_(n_), lower_(n_), order_(n_), B_(round_up(n_, tile_rows), n_) {
        for (size_t m = 0; m < n_; ++m)
            for (size_t a = 0; a < d; ++a) k_[m][a] = Real(waves[m][a]);
        for (size_t a = 0; a < d; ++a) by_rows_.emplace_back(n_), by_columns_.emplace_back(n_);
    }

    // Returns ln |D|, and sets this species' derivatives by x of that and of the phase.
    double evaluate(const Rows& x, Rows& by_x, Rows& phase_by_x) {
        fill_orbitals(x);
        const double log_size = factorise();
        for (size_t j = 0; j < n_; j += L::count) solve(j);
        for (size_t a = 0; a < d; ++a)
            for (size_t j = 0; j < n_; ++j) {
                by_x[a][first_ + j] = -by_columns_[a].im[j][j];
                phase_by_x[a][first_ + j] = by_columns_[a].re[j][j];
            }
        return log_size;
    }

    // After that: the real part of the last sum above. Without backflow, B is 1.
    double curvature(const Backflow<Real>* flow) {
        for (size_t a = 0; a < d; ++a) {
            L::transpose(by_columns_[a].re, by_rows_[a].re, n_);
            L::transpose(by_columns_[a].im, by_rows_[a].im, n_);
        }
        double total = 0;
        for (size_t a = 0; a < d; ++a)
            for (size_t b = a; b < (flow ? d : a + 1); ++b) {
                if (flow)
                    fill_block(*flow, a, b);
                else
                    for (size_t j = 0; j < n_; ++j) B_[j][j] = 1;
                total += contracted(a, b);
            }
        return total;
    }

  private:
    using Integers = std::vector<std::array<int, d>>;
    static constexpr size_t tile_rows = 5;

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

    static Integers integers_of(const std::vector<Vector>& waves, double step) {
        Integers all;
        for (const Vector k : waves)
            all.push_back(AxisWaves<Real, d>::integers_of(k - waves[0], step));
        return all;
    }
    static int highest_of(const Integers& all) {
        int highest = 0;
        for (const auto& n : all)
            for (const int component : n) highest = std::max(highest, std::abs(component));
        return highest;
    }

    // A row for each orbital, so this is the transpose of phi.
    void fill_orbitals(const Rows& x) {
        axes_.update(x, first_, n_, per_side_);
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
    // `end` times the rows that are already solved. Four sums for each keep the processor busy.
    using ForAxes = std::array<typename L::Complex, d>;
    [[gnu::always_inline]] ForAxes eliminated(ForAxes x, const Square& factors, size_t row,
                                              size_t first, size_t end, size_t j) const {
        ForAxes crossed{};
        const Real *re = factors.re[row], *im = factors.im[row];
        for (size_t c = first; c < end; ++c) {
#pragma GCC unroll 3
            for (size_t a = 0; a < d; ++a) {
                const auto known = by_columns_[a].get(c, j);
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
            x = eliminated(x, lower_, row, 0, l, j);
#pragma GCC unroll 3
            for (size_t a = 0; a < d; ++a) by_columns_[a].put(l, j, x[a]);
        }
        for (size_t l = n_; l-- > 0;) {
            const size_t row = order_[l];
#pragma GCC unroll 3
            for (size_t a = 0; a < d; ++a) x[a] = by_columns_[a].get(l, j);
            x = eliminated(x, upper_, row, l + 1, n_, j);
            const typename L::Complex per_pivot{Register{} + lower_.re[row][l],
                                                Register{} + lower_.im[row][l]};
#pragma GCC unroll 3
            for (size_t a = 0; a < d; ++a) by_columns_[a].put(l, j, x[a] * per_pivot);
        }
    }

    // B_{ja,lb} within this species. Where a = b, it is symmetric, and only l >= j is needed.
    void fill_block(const Backflow<Real>& flow, size_t a, size_t b) {
        const Real *left = flow.jacobian[0] + a * flow.shift.width + first_,
                   *right = flow.jacobian[0] + b * flow.shift.width + first_;
        for (size_t j = 0; j < n_; j += tile_rows) {
            size_t l = a == b ? j / L::count * L::count : 0;
            for (; l + L::count < n_; l += 2 * L::count)
                fill_tile<2>(left, right, flow.jacobian.width, j, l);
            if (l < n_) fill_tile<1>(left, right, flow.jacobian.width, j, l);
        }
    }

    template <size_t registers>
    void fill_tile(const Real* left, const Real* right, size_t stride, size_t j, size_t l) {
        Register tile[tile_rows * registers] = {};
        for (size_t at = 0; at < d * N_ * stride; at += stride) {
#pragma GCC unroll 16
            for (size_t m = 0; m < tile_rows * registers; ++m)
                tile[m] += left[at + j + m / registers] *
                           L::get(right + at + l + m % registers * L::count);
        }
#pragma GCC unroll 16
        for (size_t m = 0; m < tile_rows * registers; ++m)
            L::put(B_[j + m / registers] + l + m % registers * L::count, tile[m]);
    }

    // The terms of the axes a and b, with those of b and a.
    double contracted(size_t a, size_t b) const {
        Register total{};
        for (size_t j = 0; j < n_; ++j)
            for (size_t l = 0; l < n_; l += L::count) {
                const auto first = by_rows_[a].get(j, l), second = by_columns_[b].get(j, l);
                const Register product = first.im * second.im - first.re * second.re;
                const Register place = L::numbers(l), zero{}, B = L::get(B_[j] + l);
                const Real diagonal = B_[j][j], row = Real(int(j));
                const Register weight = a != b ? 2 * (diagonal - B)
                                               : diagonal - (place > row    ? 2 * B
                                                             : place == row ? B
                                                                            : zero);
                total += place < Real(int(n_)) ? weight * product : zero;
            }
        return L::total(total);
    }

    size_t n_, first_, N_;
    Real per_side_;
    Integers integers_;
    AxisWaves<Real, d> axes_;
    Rows k_;
    Square phi_, upper_, lower_;
    std::vector<size_t> order_;
    std::vector<Square> by_rows_, by_columns_; // F^a / i for each axis, and its transpose
    Rows B_;
};

} // namespace jellium
