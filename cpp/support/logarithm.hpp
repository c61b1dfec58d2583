// A logarithm without branches or tables, so that loops that call it vectorise.
#pragma once

#include <bit>
#include <cstdint>

namespace jellium {

// ln(1 + x) to a few ulps, for finite x > -1.
[[gnu::always_inline]] inline double log_one_plus(double x) {
    constexpr double ln2 = 0x1.62e42fefa39efp-1;
    constexpr std::uint64_t one = 0x3ff0000000000000, root_half = 0x3fe6a09e667f3bcd;
    constexpr std::uint64_t two_to_52 = 0x4330000000000000;

    // 1 + x = 2^n m, with sqrt(1/2) <= m < sqrt(2).
    const std::uint64_t bits = std::bit_cast<std::uint64_t>(1 + x),
                        exponent = (bits - root_half + one) >> 52; // n + 1023
    const double n = std::bit_cast<double>(exponent | two_to_52) - (0x1p52 + 1023);
    const double scale = std::bit_cast<double>(2 * one - (exponent << 52));
    const double m_less_one = x * scale + (scale - 1); // m - 1, without the rounding of 1 + x

    // ln m = 2 artanh(t).
    const double t = m_less_one / (m_less_one + 2), u = t * t, u2 = u * u, u4 = u2 * u2;
    const double series = (2.0 / 3 + u * (2.0 / 5)) + u2 * (2.0 / 7 + u * (2.0 / 9)) +
                          u4 * ((2.0 / 11 + u * (2.0 / 13)) + u2 * (2.0 / 15 + u * (2.0 / 17)) +
                                u4 * (2.0 / 19 + u * (2.0 / 21)));
    return n * ln2 + t * (2 + u * series);
}

// ln(1 + x) - x, whose two terms cancel at small x.
[[gnu::always_inline]] inline double log_remainder(double x) {
    const double x2 = x * x;
    const double series = (1.0 / 2 - x * (1.0 / 3)) + x2 * (1.0 / 4 - x * (1.0 / 5)) +
                          x2 * x2 * ((1.0 / 6 - x * (1.0 / 7)) + x2 * (1.0 / 8 - x * (1.0 / 9)));
    return x2 < 1e-4 ? -x2 * series : log_one_plus(x) - x;
}

} // namespace jellium
