#include "numerics/matrix.hpp"

#include <algorithm>

#include "numerics/tiles.hpp"

namespace jellium {
namespace {

using namespace tiles;

// Updates a square matrix by a b, on `inner` columns of a and rows of b.
template <Update update>
void multiply(const double* a, size_t a_width, size_t inner, const double* b, Matrix& out) {
    const size_t n = out.rows();
    for (size_t i = 0; i < n; i += block)
        for (size_t j = 0; j < n; j += block)
            product<update>({a + i * a_width, a_width}, {b + j, n}, inner, out[i] + j, n);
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
    Strips of_a(count, a.width());
    for (size_t k = 0; k < count; ++k) of_a.set_row(k, a.row(k));
    Field weighted(count * block);
    for (size_t j = 0; j < b.width(); j += block) {
        checkpoint(count * a.width());
        for (size_t k = 0; k < count; ++k)
            for (size_t m = 0; m < block; m += lanes)
                store(&weighted[k * block + m], weights[k] * load(&b[k][j + m]));
        for (size_t i = 0; i < a.width() && top + i <= left + j; i += block)
            product<Update::add>(of_a.transposed_strip(i), {weighted.data(), block}, count,
                                 sum[top + i] + left + j, sum.width());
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
    Field pivots(block * n), factors(block * n);
    for (size_t first = 0; first < n; first += block) {
        std::copy_n((*this)[first], block * n, pivots.begin());
        for (size_t p = 0; p < block; ++p) {
            double* own = &pivots[p * n];
            const double inverse = 1 / std::exchange(own[first + p], 1.0);
            for (size_t j = 0; j < n; j += lanes) store(own + j, inverse * load(own + j));
            for (size_t q = 0; q < block; ++q) {
                if (q == p) continue;
                double* other = &pivots[q * n];
                const double factor = other[first + p];
                for (size_t j = 0; j < n; j += lanes)
                    store(other + j, load(other + j) - factor * load(own + j));
                other[first + p] = -factor * inverse;
            }
        }
        for (size_t i = 0; i < n; ++i)
            for (size_t p = 0; p < block; ++p)
                factors[i * block + p] = -std::exchange((*this)[i][first + p], 0.0);
        multiply<Update::add>(factors.data(), block, block, pivots.data(), *this);
        std::ranges::copy(pivots, (*this)[first]);
    }
}

Matrix operator*(const Matrix& a, const Matrix& b) {
    Matrix result = Matrix::unset(a.rows());
    multiply<Update::set>(a[0], a.rows(), a.rows(), b[0], result);
    return result;
}

void add_product(const Matrix& a, const Matrix& b, Matrix& sum) {
    multiply<Update::add>(a[0], a.rows(), a.rows(), b[0], sum);
}

double overlap(const Matrix& a, const Matrix& b) {
    return sum(a.elements().size(), [x = a[0], y = b[0]](size_t i) { return x[i] * y[i]; });
}

} // namespace jellium
