#include "linear_algebra/matrix.hpp"

#include <algorithm>

#include "linear_algebra/tiles.hpp"

namespace jellium {
namespace {

using namespace tiles;

// Of one tile, by Gauss and Jordan's elimination in registers.
std::array<double, block * block> inverse_of_tile(const double* from, size_t stride) {
    constexpr size_t packs = block / lanes;
    Pack rows[block][packs];
#pragma GCC unroll 32
    for (size_t m = 0; m < block * packs; ++m)
        rows[m / packs][m % packs] = load(from + m / packs * stride + m % packs * lanes);
#pragma GCC unroll 8
    for (size_t p = 0; p < block; ++p) {
        // The pivot's column becomes that of the inverse.
        Pack unit{};
        unit[p % lanes] = 1;
        const auto take_column = [&](Pack& pack, Pack instead) {
            const double value = pack[p % lanes];
            pack = unit > 0 ? instead : pack;
            return value;
        };
        const double inverse = 1 / take_column(rows[p][p / lanes], unit);
        for (Pack& pack : rows[p]) pack *= inverse;
#pragma GCC unroll 8
        for (size_t q = 0; q < block; ++q) {
            if (q == p) continue;
            const double factor = take_column(rows[q][p / lanes], Pack{});
            for (size_t m = 0; m < packs; ++m) rows[q][m] -= factor * rows[p][m];
        }
    }
    std::array<double, block * block> tile;
    std::memcpy(tile.data(), rows, sizeof rows);
    return tile;
}

} // namespace

Field Matrix::times(In x) const {
    Field result(rows_);
    size_t i = 0;
    for (; i + block <= rows_; i += block)
        row_products<block>(&result[i], x.data(), (*this)[i], width_, 0, width_);
    for (; i < rows_; ++i) row_products<1>(&result[i], x.data(), (*this)[i], width_, 0, width_);
    return result;
}

void Matrix::add_transposed(In y, Out out) const {
    size_t i = 0;
    for (; i + block <= y.size(); i += block)
        add_rows<block>(out.data(), &y[i], (*this)[i], width_, 0, width_);
    for (; i < y.size(); ++i) add_rows<1>(out.data(), &y[i], (*this)[i], width_, 0, width_);
}

void add_weighted_product(const Matrix& a, In weights, const Matrix& b, Matrix& sum, size_t top,
                          size_t left) {
    const size_t count = weights.size();
    if (count == 0) return;
    constexpr size_t most_cached = 3000; // elements. Such a matrix is read as fast where it lies.
    const bool in_cache = count * a.width() <= most_cached;
    Strips of_a(in_cache ? 0 : count, a.width());
    for (size_t k = 0; k < count && !in_cache; ++k) of_a.set_row(k, a.row(k));
    Field weighted(count * block);
    for (size_t j = 0; j < b.width(); j += block) {
        checkpoint(count * a.width());
        for (size_t k = 0; k < count; ++k)
            for (size_t m = 0; m < block; m += lanes)
                store(&weighted[k * block + m], weights[k] * load(&b[k][j + m]));
        for (size_t i = 0; i < a.width() && top + i <= left + j; i += block) {
            const auto add = [&](Factor strip) __attribute__((always_inline)) {
                product<Update::add>(strip, {weighted.data(), block}, count,
                                     sum[top + i] + left + j, sum.width());
            };
            in_cache ? add({a[0] + i, 1, a.width()}) : add(of_a.transposed_strip(i));
        }
    }
}

void Matrix::mirror(From source) {
    const auto at = [&](size_t i, size_t j) {
        return source == From::lower ? (*this)[i] + j : (*this)[j] + i;
    };
    for (size_t i = 0; i < rows_; i += lanes) {
        for (size_t j = 0; j < i; j += lanes) {
            std::array<Pack, lanes> tile;
            for (size_t l = 0; l < lanes; ++l) tile[l] = load(at(i, j) + l * width_);
            transpose(tile);
            for (size_t l = 0; l < lanes; ++l) store(at(j, i) + l * width_, tile[l]);
        }
        for (size_t a = i; a < i + lanes; ++a)
            for (size_t b = i; b < a; ++b) *at(b, a) = *at(a, b);
    }
}

// A block of rows at a time is reduced on its own, and then taken from the others by one product.
void Matrix::invert() {
    const size_t n = rows_;
    Field pivots(block * n);
    for (size_t first = 0; first < n; first += block) {
        const auto inverse = inverse_of_tile((*this)[first] + first, n);
        for (size_t j = 0; j < n; j += block)
            if (j != first)
                product<Update::set>({inverse.data(), block}, {(*this)[first] + j, n}, block,
                                     &pivots[j], n);
        for (size_t p = 0; p < block; ++p)
            std::copy_n(&inverse[p * block], block, &pivots[p * n + first]);
        for (size_t i = 0; i < n; i += block) {
            if (i == first) continue;
            std::array<double, block * block> factors;
            for (size_t m = 0; m < block * block; m += lanes) {
                double* element = (*this)[i + m / block] + first + m % block;
                store(&factors[m], -load(element)), store(element, Pack{});
            }
            for (size_t j = 0; j < n; j += block)
                product<Update::add>({factors.data(), block}, {&pivots[j], n}, block,
                                     (*this)[i] + j, n);
        }
        std::ranges::copy(pivots, (*this)[first]);
    }
}

Matrix operator*(const Matrix& a, const Matrix& b) {
    const size_t n = a.rows();
    Matrix result = Matrix::unset(n);
    for (size_t i = 0; i < n; i += block)
        for (size_t j = 0; j < n; j += block)
            product<Update::set>({a[i], n}, {b[0] + j, n}, n, result[i] + j, n);
    return result;
}

Matrix symmetric_square(const Matrix& a) {
    const size_t n = a.rows();
    Matrix result = Matrix::unset(n);
    for (size_t i = 0; i < n; i += block)
        for (size_t j = 0; j <= i; j += block)
            product<Update::set>({a[i], n}, {a[0] + j, n}, n, result[i] + j, n);
    result.mirror(Matrix::From::lower);
    return result;
}

double overlap(const Matrix& a, const Matrix& b) {
    return sum(a.elements().size(), [x = a[0], y = b[0]](size_t i) { return x[i] * y[i]; });
}

} // namespace jellium
