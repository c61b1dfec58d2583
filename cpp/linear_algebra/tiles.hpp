// The inner loops of every matrix product and factorisation.
#pragma once

#include "linear_algebra/matrix.hpp"
#include "support/pack.hpp"

namespace jellium::tiles {

inline constexpr size_t block = Matrix::block;

// Element (i, j) lies at first[i * row_step + j * column_step].
struct Factor {
    const double* first;
    size_t row_step, column_step = 1;
};

enum class Update { set, add, subtract };

// Updates a square tile of `to` by a b, summed over `count` columns of a and rows of b. Eight packs
// of the tile stay in registers at a time.
template <Update update>
[[gnu::always_inline]] inline void product(Factor a, Factor b, size_t count, double* to,
                                           size_t to_step) {
    constexpr size_t packs = block / lanes;
    constexpr double sign = update == Update::subtract ? -1 : 1;
    for (size_t i = 0; i < block; i += lanes) {
        const auto place = [&](size_t m) {
            return to + (i + m / packs) * to_step + m % packs * lanes;
        };
        Pack tile[block];
#pragma GCC unroll 8
        for (size_t m = 0; m < block; ++m)
            tile[m] = update == Update::set ? Pack{} : sign * load(place(m));
        for (size_t k = 0; k < count; ++k) {
#pragma GCC unroll 8
            for (size_t m = 0; m < block; ++m)
                tile[m] += a.first[(i + m / packs) * a.row_step + k * a.column_step] *
                           load(b.first + k * b.row_step + m % packs * lanes);
        }
#pragma GCC unroll 8
        for (size_t m = 0; m < block; ++m) store(place(m), sign * tile[m]);
    }
}

// A matrix cut into strips of `block` columns, each with its rows end to end. The products read
// those in the order of memory, which the columns of a large matrix are not.
class Strips {
  public:
    Strips(size_t rows, size_t width) : rows_(rows), elements_(rows * width) {}

    double* at(size_t i, size_t column) { return &elements_[column * rows_ + i * block]; }
    Factor strip(size_t column) { return {at(0, column), block}; }
    Factor transposed_strip(size_t column) { return {at(0, column), 1, block}; }
    void set_row(size_t i, In from) {
        for (size_t j = 0; j < from.size(); j += block)
            std::memcpy(at(i, j), &from[j], block * sizeof(double));
    }

  private:
    size_t rows_;
    Field elements_;
};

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

} // namespace jellium::tiles
