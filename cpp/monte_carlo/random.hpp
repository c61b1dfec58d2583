// Random numbers that depend on nothing but their seed.
#pragma once

#include <bit>
#include <cstdint>

#include "periodic/lattice.hpp"

namespace jellium {

// Blackman and Vigna's xoshiro256++. Each task has a stream of its own, so threads change nothing.
class Random {
  public:
    explicit Random(std::uint64_t seed);
    // Another that is independent of this one and of its other branches, and leaves it as it is.
    Random branch(std::uint64_t number) const;

    // In [0, 1).
    double uniform() {
        auto& [a, b, c, d] = state_;
        const std::uint64_t bits = std::rotl(a + d, 23) + a, shifted = b << 17;
        c ^= a, d ^= b, b ^= c, a ^= d, c ^= shifted, d = std::rotl(d, 45);
        return double(std::int64_t(bits >> 11)) * 0x1p-53;
    }
    // Of mean 0 and variance 1.
    Field normal(size_t count);

  private:
    std::array<std::uint64_t, 4> state_;
};

// Points of the unit square or cube, any number of which fill it evenly: the multiples of an
// irrational vector, from a random start.
class EvenPoints {
  public:
    EvenPoints(int dimension, Random random);
    Vector operator[](size_t index) const;

  private:
    Vector start_{}, step_{};
};

} // namespace jellium
