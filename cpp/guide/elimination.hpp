// Gauss's elimination of a complex square matrix, whose columns lie in the lanes.
#pragma once

#include "guide/lanes.hpp"

namespace jellium {

template <class Real> struct ComplexSquare {
    using L = Lanes<Real>;

    explicit ComplexSquare(size_t n) : re(round_up(n, L::count), n), im(re) {}
    typename L::Complex get(size_t i, size_t j) const {
        return {L::get(re[i] + j), L::get(im[i] + j)};
    }
    void put(size_t i, size_t j, typename L::Complex z) {
        L::put(re[i] + j, z.re), L::put(im[i] + j, z.im);
    }

    typename L::Rows re, im;
};

// M = L U in place, where U has ones on its diagonal. The pivots' rows are not moved: `order` lists
// them.
template <class Real> class Elimination {
  public:
    using L = Lanes<Real>;
    using Register = typename L::Register;
    using Complex = typename L::Complex;
    using Square = ComplexSquare<Real>;

    explicit Elimination(size_t n) : matrix(n), order(n), n_(n), inverse_pivots_(n) {}

    // It returns ln |det M|.
    double factorise() {
        Largest first_column;
        for (size_t i = 0; i < n_; ++i) order[i] = i, first_column.consider(i, matrix.get(i, 0));
        double size = 1, log_size = 0;
        for (size_t c = 0, pivot = first_column.place_in(0); c < n_; ++c) {
            std::swap(order[c], order[pivot]);
            const Real re = matrix.re[order[c]][c], im = matrix.im[order[c]][c];
            const Real squared = re * re + im * im;
            inverse_pivots_[c] = {re / squared, -im / squared};
            if (size *= squared; size > 1e200) log_size += std::log(std::exchange(size, 1.0));
            if (c + 1 < n_) pivot = eliminate_column(c);
        }
        return (log_size + std::log(size)) / 2;
    }

    Complex inverse_pivot(size_t c) const {
        return {Register{} + inverse_pivots_[c][0], Register{} + inverse_pivots_[c][1]};
    }

    // After `factorise`: one register of columns of the transpose of M^-1.
    void invert_transposed(size_t j, Square& work, Square& inverse) const {
        const Register zero{};
        for (size_t l = 0; l < j; ++l) work.put(l, j, {zero, zero});
        for (size_t l = j; l < n_; ++l) {
            const Complex unit{L::numbers(j) == Real(int(l)) ? zero + 1 : zero, zero};
            work.put(l, j, less_column(unit, l, j, l, 1, work, j));
        }
        for (size_t l = n_; l-- > 0;) {
            const Complex solved =
                less_column(work.get(l, j), l, n_ - 1, l, size_t(-1), work, j) * inverse_pivot(l);
            work.put(l, j, solved), inverse.put(order[l], j, solved);
        }
    }

    Square matrix;
    std::vector<size_t> order;

  private:
    // In each lane: the largest element so far, and its place in `order`.
    class Largest {
      public:
        [[gnu::always_inline]] void consider(size_t place, Complex z) {
            const Register squared = z.re * z.re + z.im * z.im;
            places_ = squared > squares_ ? Register{} + Real(int(place)) : places_;
            squares_ = squared > squares_ ? squared : squares_;
        }
        size_t place_in(size_t lane) const { return size_t(int(places_[lane])); }

      private:
        Register squares_{}, places_{};
    };

    // The pivot's row becomes a row of U, and the rows below keep their element as one of L. It
    // returns the place of the next pivot.
    size_t eliminate_column(size_t c) {
        const size_t first = (c + 1) / L::count * L::count;
        Largest next;
        for (size_t j = first; j < n_; j += L::count) {
            const Complex whole = matrix.get(order[c], j), scaled = whole * inverse_pivot(c);
            const auto is_right = L::numbers(j) > Real(int(c));
            const Complex above{is_right ? scaled.re : Register{},
                                is_right ? scaled.im : Register{}};
            matrix.put(order[c], j,
                       {is_right ? scaled.re : whole.re, is_right ? scaled.im : whole.im});
            for (size_t i = c + 1; i < n_; ++i) {
                const size_t row = order[i];
                const Real re = matrix.re[row][c], im = matrix.im[row][c];
                const Complex own = matrix.get(row, j);
                const Complex left{own.re - re * above.re + im * above.im,
                                   own.im - re * above.im - im * above.re};
                matrix.put(row, j, left);
                if (j == first) next.consider(i, left);
            }
        }
        return std::max(next.place_in(c + 1 - first), c + 1); // a singular matrix has no largest
    }

    // x less the rows of `known` from `first` to `end`, each times its factor in that `column`.
    [[gnu::always_inline]] Complex less_column(Complex x, size_t column, size_t first, size_t end,
                                               size_t step, const Square& known, size_t j) const {
        Register crossed_re{}, crossed_im{};
        for (size_t c = first; c != end; c += step) {
            const Real re = matrix.re[order[c]][column], im = matrix.im[order[c]][column];
            const Complex row = known.get(c, j);
            x.re -= re * row.re, crossed_re += im * row.im;
            x.im -= re * row.im, crossed_im -= im * row.re;
        }
        return {x.re + crossed_re, x.im + crossed_im};
    }

    size_t n_;
    std::vector<std::array<Real, 2>> inverse_pivots_;
};

} // namespace jellium
