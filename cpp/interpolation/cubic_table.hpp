// Functions on an even grid, joined by cubics and looked up a pack at a time.
#pragma once

#include <array>

#include "support/pack.hpp"

namespace jellium {

template <size_t columns> class CubicTable {
  public:
    // Each function has four or more samples, at first + i step. The end cubics extrapolate.
    CubicTable(const std::array<In, columns>& functions, double first, double step)
        : pieces_(functions[0].size() - 3), per_step_(1 / step), shift_(first / step + 1),
          coefficients_(4 * columns * pieces_ + lanes, 0.0) {
        for (size_t c = 0; c < columns; ++c) {
            const In y = functions[c];
            for (size_t p = 0; p < pieces_; ++p) {
                const double third = (y[p + 3] - y[p] + 3 * (y[p + 1] - y[p + 2])) / 6;
                double* to = &coefficients_[4 * columns * p + c];
                to[0] = y[p + 1];
                to[columns] = (y[p + 2] - y[p]) / 2 - third;
                to[2 * columns] = (y[p] + y[p + 2]) / 2 - y[p + 1];
                to[3 * columns] = third;
            }
        }
    }

    [[gnu::always_inline]] std::array<Pack, columns> operator()(Pack x) const {
        using Indices = int __attribute__((vector_size(lanes * sizeof(int))));
        const Pack position = x * per_step_ - shift_;
        Indices piece = __builtin_convertvector(position, Indices);
        const Indices last = int(pieces_ - 1) + Indices{};
        piece = piece < 0 ? Indices{} : piece > last ? last : piece;
        const Pack t = position - __builtin_convertvector(piece, Pack);

        // A piece's coefficients lie together, so they are loaded whole and then dealt to the
        // lanes.
        constexpr size_t count = 4 * columns;
        std::array<Pack, round_up(count, lanes)> c;
#pragma GCC unroll 8
        for (size_t first = 0; first < count; first += lanes) {
            std::array<Pack, lanes> tile;
#pragma GCC unroll 8
            for (size_t l = 0; l < lanes; ++l)
                tile[l] = load(coefficients_.data() + count * size_t(piece[l]) + first);
            transpose(tile);
#pragma GCC unroll 8
            for (size_t l = 0; l < lanes; ++l) c[first + l] = tile[l];
        }
        std::array<Pack, columns> values;
#pragma GCC unroll 4
        for (size_t m = 0; m < columns; ++m)
            values[m] =
                (c[m] + t * c[columns + m]) + t * t * (c[2 * columns + m] + t * c[3 * columns + m]);
        return values;
    }

  private:
    size_t pieces_;
    double per_step_, shift_;
    Field coefficients_;
};

} // namespace jellium
