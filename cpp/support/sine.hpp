// A sine and a cosine without branches or tables, so that loops that call them vectorise.
#pragma once

#include <numbers>

namespace jellium {

template <class Value> struct Phase {
    Value cos, sin;
};

// Of 2 pi `turns`, for a double or a pack of them. They are good to 1e-15 if |turns| < 1e15.
template <class Value> [[gnu::always_inline]] inline Phase<Value> phase_of(Value turns) {
    constexpr double round_to_integer = 0x1.8p52;
    const Value fraction = turns - ((turns + round_to_integer) - round_to_integer);

    // Taylor's series of a quarter of the angle, which is then doubled twice.
    const Value x = fraction * (std::numbers::pi / 2), u = x * x, u2 = u * u, u4 = u2 * u2;
    const Value sine = x * ((1 - u * (1.0 / 6)) + u2 * (1.0 / 120 - u * (1.0 / 5040)) +
                            u4 * ((1.0 / 362880 - u * (1.0 / 39916800)) +
                                  u2 * (1.0 / 6227020800 - u * (1.0 / 1307674368000))));
    const Value cosine =
        (1 - u * 0.5) + u2 * (1.0 / 24 - u * (1.0 / 720)) +
        u4 * ((1.0 / 40320 - u * (1.0 / 3628800)) +
              u2 * (1.0 / 479001600 - u * (1.0 / 87178291200)) + u4 * (1.0 / 20922789888000));
    const Value half_sine = 2 * sine * cosine, half_cosine = 1 - 2 * sine * sine;
    return {1 - 2 * half_sine * half_sine, 2 * half_sine * half_cosine};
}

} // namespace jellium
