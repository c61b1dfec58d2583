// What the guide's kernels share: registers of floats or doubles, with a particle in each lane.
#pragma once

#include "periodic/lattice.hpp"
#include "support/inverse_root.hpp"
#include "support/sine.hpp"

namespace jellium {

Pack register_of(double);
FloatPack register_of(float);

template <class Real> struct Lanes {
    using Register = decltype(register_of(Real()));
    static constexpr size_t count = sizeof(Register) / sizeof(Real);

    // Rows of whole registers, which start as zeros. A register may be read from any element.
    class Rows {
      public:
        Rows(size_t rows = 0, size_t columns = 0)
            : width(round_up(columns, count)), elements_(rows * width + 2 * count, 0) {}
        Real* operator[](size_t row) { return elements_.data() + row * width; }
        const Real* operator[](size_t row) const { return elements_.data() + row * width; }

        size_t width;

      private:
        std::vector<Real, BlockAllocator<Real>> elements_;
    };

    struct Complex {
        friend Complex operator*(Complex a, Complex b) {
            return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
        }
        Register re, im;
    };

    // A register that may alias its elements, and lie anywhere.
    typedef Real Unaligned __attribute__((vector_size(sizeof(Pack)), aligned(sizeof(Real))));
    static Register get(const Real* from) { return *reinterpret_cast<const Unaligned*>(from); }
    static void put(Real* to, Register values) { *reinterpret_cast<Unaligned*>(to) = values; }

    // first, first + 1, and so on.
    static Register numbers(size_t first) {
        Register values{};
        for (size_t l = 0; l < count; ++l) values[l] = Real(l);
        return values + Real(int(first));
    }

    static Real total(Register values) { return halves_added<count>(values); }

    // Of the square that has n rows, which must be padded to whole registers.
    static void transpose(const Rows& from, Rows& to, size_t n) {
        for (size_t i = 0; i < n; i += count)
            for (size_t j = 0; j < n; j += count) {
                std::array<Register, count> tile;
#pragma GCC unroll 16
                for (size_t l = 0; l < count; ++l) tile[l] = get(from[i + l] + j);
                jellium::transpose(tile);
#pragma GCC unroll 16
                for (size_t l = 0; l < count; ++l) put(to[j + l] + i, tile[l]);
            }
    }

    // The nearest whole numbers.
    static Register rounded(Register x) {
        constexpr Real shift = sizeof(Real) == sizeof(float) ? 0x1.8p23 : 0x1.8p52;
        return (x + shift) - shift;
    }

  private:
    template <size_t n, class Values> static Real halves_added(Values values) {
        if constexpr (n == 2) {
            return values[0] + values[1];
        } else {
            typedef Real Half __attribute__((vector_size(n / 2 * sizeof(Real))));
            Half low, high;
            std::memcpy(&low, &values, sizeof low);
            std::memcpy(&high, reinterpret_cast<const char*>(&values) + sizeof low, sizeof high);
            return halves_added<n / 2>(low + high);
        }
    }
};

// exp(i n step x) of some particles, along each axis and for each n up to a highest. A plane wave
// is a product of these.
template <class Real, size_t d> class AxisWaves {
  public:
    using L = Lanes<Real>;
    using Integers = std::array<int, d>;

    AxisWaves(size_t most_particles, int highest)
        : highest_(highest), re_(d * size_t(2 * highest + 1), most_particles), im_(re_) {}

    static Integers integers_of(Vector G, double step) {
        Integers n;
        for (size_t a = 0; a < d; ++a) n[a] = int(std::lround(G[a] / step));
        return n;
    }

    // For `count` of the particles, from the `first`. The waves are zero in the lanes past those.
    void update(const typename L::Rows& positions, size_t first, size_t count, Real per_side) {
        for (size_t a = 0; a < d; ++a)
            for (size_t j = 0; j < count; j += L::count) {
                const auto turns = L::get(positions[a] + first + j) * per_side;
                const auto phase = phase_of_fraction<Real>(turns - L::rounded(turns));
                const typename L::Register zero{},
                    one = L::numbers(j) < Real(int(count)) ? zero + 1 : zero;
                typename L::Complex wave{one, zero};
                for (int n = 0; n <= highest_; ++n) {
                    L::put(re_[row(a, n)] + j, wave.re), L::put(im_[row(a, n)] + j, wave.im);
                    L::put(re_[row(a, -n)] + j, wave.re), L::put(im_[row(a, -n)] + j, -wave.im);
                    wave = wave * typename L::Complex{phase.cos, phase.sin};
                }
            }
    }

    typename L::Complex along(size_t axis, int n, size_t j) const {
        return {L::get(re_[row(axis, n)] + j), L::get(im_[row(axis, n)] + j)};
    }
    // The product over the first `axes`.
    template <size_t axes = d> typename L::Complex product(const Integers& n, size_t j) const {
        if constexpr (axes == 1)
            return along(0, n[0], j);
        else
            return product<axes - 1>(n, j) * along(axes - 1, n[axes - 1], j);
    }

  private:
    size_t row(size_t axis, int n) const {
        return size_t(int(axis) * (2 * highest_ + 1) + highest_ + n);
    }

    int highest_;
    typename L::Rows re_, im_;
};

} // namespace jellium
