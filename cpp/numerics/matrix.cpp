#include "numerics/matrix.hpp"

#include <algorithm>

#include "support/pack.hpp"

namespace jellium {
namespace {

// out += a b on `inner` columns of a and rows of b. A tile of eight packs stays in registers.
template <bool fresh>
void multiply(const double* a, size_t a_width, size_t inner, const double* b, Matrix& out) {
    constexpr size_t rows = lanes, packs = Matrix::block / lanes;
    const size_t n = out.size();
    for (size_t i = 0; i < n; i += rows) {
        for (size_t j = 0; j < n; j += Matrix::block) {
            Pack tile[rows * packs];
            double* to = out[i] + j;
#pragma GCC unroll 8
            for (size_t m = 0; m < rows * packs; ++m)
                tile[m] = fresh ? Pack{} : load(to + m / packs * n + m % packs * lanes);
            for (size_t k = 0; k < inner; ++k) {
#pragma GCC unroll 8
                for (size_t m = 0; m < rows * packs; ++m)
                    tile[m] +=
                        a[(i + m / packs) * a_width + k] * load(b + k * n + j + m % packs * lanes);
            }
#pragma GCC unroll 8
            for (size_t m = 0; m < rows * packs; ++m)
                store(to + m / packs * n + m % packs * lanes, tile[m]);
        }
    }
}

} // namespace

void Matrix::mirror(From source) {
    const auto at = [&](size_t i, size_t j) {
        return source == From::lower ? (*this)[i] + j : (*this)[j] + i;
    };
    for (size_t i = 0; i < size_; i += lanes) {
        for (size_t j = 0; j < i; j += lanes) {
            std::array<Pack, lanes> tile;
            for (size_t l = 0; l < lanes; ++l) tile[l] = load(at(i, j) + l * size_);
            transpose(tile);
            for (size_t l = 0; l < lanes; ++l) store(at(j, i) + l * size_, tile[l]);
        }
        for (size_t a = i; a < i + lanes; ++a)
            for (size_t b = i; b < a; ++b) *at(b, a) = *at(a, b);
    }
}

// A block of rows at a time is reduced on its own, and then taken from the others by one product.
void Matrix::invert() {
    const size_t n = size_;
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
        multiply<false>(factors.data(), block, block, pivots.data(), *this);
        std::ranges::copy(pivots, (*this)[first]);
    }
}

Matrix operator*(const Matrix& a, const Matrix& b) {
    Matrix product(a.size());
    multiply<true>(a[0], a.size(), a.size(), b[0], product);
    return product;
}

void add_product(const Matrix& a, const Matrix& b, Matrix& sum) {
    multiply<false>(a[0], a.size(), a.size(), b[0], sum);
}

double overlap(const Matrix& a, const Matrix& b) {
    return sum(a.elements().size(), [x = a[0], y = b[0]](size_t i) { return x[i] * y[i]; });
}

} // namespace jellium
