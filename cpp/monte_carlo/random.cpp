#include "monte_carlo/random.hpp"

#include "support/logarithm.hpp"
#include "support/sine.hpp"

namespace jellium {
namespace {

// Steele, Lea and Flood's SplitMix64, which makes neighbouring seeds unrelated.
std::uint64_t scrambled(std::uint64_t x) {
    x += 0x9e3779b97f4a7c15;
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
}

} // namespace

Random::Random(std::uint64_t seed) {
    for (std::uint64_t& word : state_) word = seed = scrambled(seed);
}

Random Random::branch(std::uint64_t number) const {
    return Random(state_[0] ^ scrambled(state_[1] + number));
}

// By Box and Muller's method.
Field Random::normal(size_t count) {
    const size_t half = round_up(count, 16) / 2;
    Field values(2 * half);
    for (double& value : values) value = uniform();
    each(half, [first = values.data(), second = values.data() + half](size_t i) {
        const double radius = std::sqrt(-2 * log_one_plus(-first[i]));
        const Phase<double> phase = phase_of(second[i]);
        first[i] = radius * phase.cos;
        second[i] = radius * phase.sin;
    });
    values.resize(count);
    return values;
}

// The steps are the powers of 1/x, for the root of x^(d + 1) = x + 1. That is the golden ratio's
// counterpart in d dimensions.
EvenPoints::EvenPoints(int dimension, Random random) {
    double root = 1;
    for (int step = 0; step < 40; ++step) root = std::pow(1 + root, 1.0 / (dimension + 1));
    for (int a = 0; a < dimension; ++a) {
        start_[size_t(a)] = random.uniform();
        step_[size_t(a)] = std::pow(root, -(a + 1));
    }
}

Vector EvenPoints::operator[](size_t index) const {
    Vector point = start_ + double(index) * step_;
    for (double& x : point) x -= std::floor(x);
    return point;
}

} // namespace jellium
