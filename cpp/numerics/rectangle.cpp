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
    // From a row of the matrix, starting at the column `first`.
    void set_row(size_t i, const double* from, size_t first, size_t end) {
        for (size_t j = first; j < end; j += block) std::copy_n(from + j, block, at(i, j));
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
        for (size_t m = 0; m < block; ++m) tile[m] = load(place(m));
        for (size_t k = 0; k < count * block; k += block) {
#pragma GCC unroll 8
            for (size_t m = 0; m < block; ++m)
                tile[m] += sign * a[k + i + m / packs] * load(b + k + m % packs * lanes);
        }
#pragma GCC unroll 8
        for (size_t m = 0; m < block; ++m) store(place(m), tile[m]);
    }
}

// to += factor from, over whole packs from `first` to `end`.
void add_multiple(double* to, double factor, const double* from, size_t first, size_t end) {
    for (size_t j = first; j < end; j += lanes)
        store(to + j, load(to + j) + factor * load(from + j));
}

double dot(const double* a, const double* b, size_t first, size_t end) {
    Pack total{};
    for (size_t j = first; j < end; j += lanes) total += load(a + j) * load(b + j);
    return add_lanes(total);
}

} // namespace

Field Rectangle::times(In x) const {
    Field product(rows_);
    for (size_t i = 0; i < rows_; ++i) product[i] = dot((*this)[i].data(), x.data(), 0, width_);
    return product;
}

void Rectangle::add_transposed(In y, Out out) const {
    for (size_t i = 0; i < y.size(); ++i)
        add_multiple(out.data(), y[i], (*this)[i].data(), 0, width_);
}

void add_weighted_product(const Rectangle& a, In weights, const Rectangle& b, Matrix& sum,
                          size_t top, size_t left) {
    const size_t count = weights.size();
    if (count == 0) return;
    Strips of_a(count, a.width());
    for (size_t k = 0; k < count; ++k) of_a.set_row(k, a[k].data(), 0, a.width());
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

// A block of rows at a time first loses the products of those above it. The diagonal is kept as its
// inverse, and the rest of its tile's lower triangle is zero.
bool factorise(Matrix& U) {
    const size_t n = U.size();
    Strips done(n, n);
    for (size_t first = 0; first < n; first += block) {
        checkpoint(first * n);
        for (size_t j = first; j < n; j += block)
            add_tile<-1>(done.at(0, first), done.at(0, j), first, U[first] + j, n);
        for (size_t i = first; i < first + block; ++i) {
            if (!(U[i][i] > 0)) return false;
            const double inverse = 1 / std::sqrt(U[i][i]);
            for (size_t j = first; j < n; j += lanes) store(U[i] + j, inverse * load(U[i] + j));
            for (size_t below = i + 1; below < first + block; ++below)
                add_multiple(U[below], -U[i][below], U[i], first, n);
            for (size_t j = first; j < i; ++j) U[i][j] = 0;
            U[i][i] = inverse;
            done.set_row(i, U[i], first + block, n);
        }
    }
    return true;
}

void solve_factorised(const Matrix& U, Out x) {
    const size_t n = U.size();
    for (size_t i = 0; i < n; ++i) {
        const double solved = x[i] * U[i][i];
        add_multiple(x.data(), -solved, U[i], i / lanes * lanes, n);
        x[i] = solved;
    }
    for (size_t i = n; i-- > 0;) {
        const double wanted = std::exchange(x[i], 0.0);
        x[i] = (wanted - dot(U[i], x.data(), i / lanes * lanes, n)) * U[i][i];
    }
}

} // namespace jellium
