// A smooth function on an interval, with its first two derivatives, from a few samples.
#pragma once

#include <array>

#include "support/field.hpp"

namespace jellium {

// A function's value and first two derivatives at one point.
struct Jet {
    friend Jet operator+(Jet a, Jet b) {
        return {a.value + b.value, a.first + b.first, a.second + b.second};
    }
    friend Jet operator*(double s, Jet a) { return {s * a.value, s * a.first, s * a.second}; }
    friend Jet operator-(Jet a, Jet b) { return a + -1.0 * b; }

    double value = 0, first = 0, second = 0;
};

// Immutable.
class Chebyshev {
  public:
    // Where to sample it, in ascending order: Chebyshev's zeros, or his extrema, which take in the
    // ends.
    enum class Nodes { inner, with_ends };
    static Field nodes(double low, double high, size_t count, Nodes kind);

    Chebyshev(double low, double high, In x, In y);
    Jet operator()(double x) const;

    // The size of its last coefficient, which shows how well it has converged, and of its largest.
    double last_term() const;
    double largest_term() const;

  private:
    double centre_, radius_;
    std::array<Field, 3> series_; // of it and of its derivatives
};

} // namespace jellium
