#include "numerics/rectangle.hpp"

#include <algorithm>
#include <cmath>

#include "support/pack.hpp"

namespace jellium {
namespace {

constexpr size_t block = Matrix::block;

// A matrix cut into strips of `block` columns, each with its rows end to end. The products read
// those in the order of memory, which the columns of a large matrix are not.
class Strips {
  public:
    Strips(size_t rows, size_t width) : rows_(rows), elements_(rows * width) {}

    double* at(size_t i, size_t column) { return &elements_[column * rows_ + i * block]; }
    void set_row(size_t i, In from) {
        for (size_t j = 0; j < from.size(); j += block)
            std::memcpy(at(i, j), &from[j], block * sizeof(double));
    }

  private:
    size_t rows_;
    Field elements_;
};

// One tile of `to` gains sign a^T b, for two strips. Eight packs of it stay in registers at a time.
template <int sign>
void add_tile(const double* a, const double* b, size_t count, double* to, size_t to_stride) {
    constexpr size_t packs = block / lanes;
    for (size_t i = 0; i < block; i += lanes) {
        const auto place = [&](size_t m) {
            return to + (i + m / packs) * to_stride + m % packs * lanes;
        };
        Pack tile[block];
#pragma GCC unroll 8
        for (size_t m = 0; m < block; ++m) tile[m] = sign * load(place(m));
        for (size_t k = 0; k < count * block; k += block) {
#pragma GCC unroll 8
            for (size_t m = 0; m < block; ++m)
                tile[m] += a[k + i + m / packs] * load(b + k + m % packs * lanes);
        }
#pragma GCC unroll 8
        for (size_t m = 0; m < block; ++m) store(place(m), sign * tile[m]);
    }
}

// `to` gains `count` rows, each times its factor, from the column `first` to `end`. The rows lie a
// `stride` apart.
template <size_t count>
void add_rows(double* to, const double* factors, const double* from, size_t stride, size_t first,
              size_t end) {
    Pack factor[count];
#pragma GCC unroll 8
    for (size_t i = 0; i < count; ++i) factor[i] = broadcast(factors[i]);
    for (size_t j = first; j < end; j += lanes) {
        Pack total = load(to + j);
#pragma GCC unroll 8
        for (size_t i = 0; i < count; ++i) total += factor[i] * load(from + i * stride + j);
        store(to + j, total);
    }
}

// The products of x with `count` such rows.
template <size_t count>
void row_products(double* out, const double* x, const double* from, size_t stride, size_t first,
                  size_t end) {
    Pack totals[count] = {};
    for (size_t j = first; j < end; j += lanes) {
#pragma GCC unroll 8
        for (size_t i = 0; i < count; ++i) totals[i] += load(x + j) * load(from + i * stride + j);
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < count; ++i) out[i] = add_lanes(totals[i]);
}

// Replaces a symmetric tile A by the lower triangle W for which W A W^T = 1, if A is positive. The
// steps that reduce A to Cholesky's factor make W of the unit matrix, and both stay in registers.
bool invert_root(double* tile, size_t stride) {
    constexpr size_t packs = block / lanes;
    Pack A[block][packs], W[block][packs] = {};
#pragma GCC unroll 64
    for (size_t m = 0; m < block * packs; ++m)
        A[m / packs][m % packs] = load(tile + m / packs * stride + m % packs * lanes);
#pragma GCC unroll 8
    for (size_t i = 0; i < block; ++i) W[i][i / lanes][i % lanes] = 1;
    bool positive = true;
#pragma GCC unroll 8
    for (size_t i = 0; i < block; ++i) {
        const double pivot = A[i][i / lanes][i % lanes], per_pivot = 1 / pivot;
        positive &= pivot > 0;
#pragma GCC unroll 8
        for (size_t below = i + 1; below < block; ++below) {
            const double factor = A[i][below / lanes][below % lanes] * per_pivot;
#pragma GCC unroll 4
            for (size_t p = 0; p < packs; ++p)
                A[below][p] -= factor * A[i][p], W[below][p] -= factor * W[i][p];
        }
#pragma GCC unroll 4
        for (size_t p = 0; p < packs; ++p)
            store(tile + i * stride + p * lanes, std::sqrt(per_pivot) * W[i][p]);
    }
    return positive;
}

} // namespace

Field Rectangle::times(In x) const {
    Field product(rows_);
    size_t i = 0;
    for (; i + block <= rows_; i += block)
        row_products<block>(&product[i], x.data(), (*this)[i].data(), width_, 0, width_);
    for (; i < rows_; ++i)
        row_products<1>(&product[i], x.data(), (*this)[i].data(), width_, 0, width_);
    return product;
}

void Rectangle::add_transposed(In y, Out out) const {
    size_t i = 0;
    for (; i + block <= y.size(); i += block)
        add_rows<block>(out.data(), &y[i], (*this)[i].data(), width_, 0, width_);
    for (; i < y.size(); ++i) add_rows<1>(out.data(), &y[i], (*this)[i].data(), width_, 0, width_);
}

void add_weighted_product(const Rectangle& a, In weights, const Rectangle& b, Matrix& sum,
                          size_t top, size_t left) {
    const size_t count = weights.size();
    if (count == 0) return;
    Strips of_a(count, a.width());
    for (size_t k = 0; k < count; ++k) of_a.set_row(k, a[k]);
    Field weighted(count * block);
    for (size_t j = 0; j < b.width(); j += block) {
        checkpoint(count * a.width());
        for (size_t k = 0; k < count; ++k)
            for (size_t m = 0; m < block; m += lanes)
                store(&weighted[k * block + m], weights[k] * load(&b[k][j + m]));
        for (size_t i = 0; i < a.width() && top + i <= left + j; i += block)
            add_tile<1>(of_a.at(0, i), weighted.data(), count, sum[top + i] + left + j, sum.size());
    }
}

// A block of rows at a time first loses the products of those above it. Its tile on the diagonal is
// then factorised, and kept as its inverse, so that the rest of the work is all products.
bool factorise(Matrix& U) {
    const size_t n = U.size();
    Strips done(n, n);
    for (size_t first = 0; first < n; first += block) {
        checkpoint(first * n);
        const size_t next = first + block;
        for (size_t j = first; j < n; j += block)
            add_tile<-1>(done.at(0, first), done.at(0, j), first, U[first] + j, n);
        if (!invert_root(U[first] + first, n)) return false;
        for (size_t j = next; j < n; j += lanes) {
            Pack rows[block];
#pragma GCC unroll 8
            for (size_t i = 0; i < block; ++i) rows[i] = load(U[first + i] + j);
#pragma GCC unroll 8
            for (size_t i = 0; i < block; ++i) {
                Pack total{};
#pragma GCC unroll 8
                for (size_t m = 0; m <= i; ++m) total += U[first + i][first + m] * rows[m];
                store(U[first + i] + j, total);
                store(done.at(first + i, j - j % block) + j % block, total);
            }
        }
    }
    return true;
}

void solve_factorised(const Matrix& U, Out x) {
    const size_t n = U.size();
    for (size_t first = 0; first < n; first += block) {
        double solved[block], minus[block];
        row_products<block>(solved, &x[first], U[first] + first, n, 0, block);
        for (size_t i = 0; i < block; ++i) x[first + i] = solved[i], minus[i] = -solved[i];
        add_rows<block>(x.data(), minus, U[first], n, first + block, n);
    }
    for (size_t next = n; next > 0; next -= block) {
        const size_t first = next - block;
        double rest[block];
        row_products<block>(rest, x.data(), U[first], n, next, n);
        for (size_t i = 0; i < block; ++i) rest[i] = std::exchange(x[first + i], 0.0) - rest[i];
        add_rows<block>(&x[first], rest, U[first] + first, n, 0, block);
    }
}

} // namespace jellium
