#include "periodic/frame.hpp"

namespace jellium {
namespace {

// From a point to the parallelepiped, by moving along one axis at a time.
double distance_to_cell(const Frame& frame, Vector point) {
    constexpr size_t sweeps = 100;
    Vector inside{}, gap = point;
    for (size_t n = 0; n < sweeps * frame.dimension; ++n) {
        const size_t a = n % frame.dimension;
        const Vector axis = frame.axes[a];
        const double best = std::clamp(inside[a] + dot(gap, axis) / dot(axis, axis), -0.5, 0.5);
        gap = gap - (best - std::exchange(inside[a], best)) * axis;
    }
    return length(gap);
}

} // namespace

Frame::Frame(const Lattice& lattice)
    : dimension(size_t(lattice.space.dimension)), axes(shortened(lattice.vectors)),
      duals(reciprocal(axes)), radius(lattice.radius), rectangular(true) {
    double corner = 0;
    for (size_t a = 0; a < dimension; ++a) {
        duals[a] = 1 / (2 * pi) * duals[a];
        rectangular &= axes[a][a] >= length(axes[a]) * (1 - 1e-14);
        corner += length(axes[a]) / 2;
    }
    for (const Vector point : lattice.points_within(corner + radius))
        if (distance_to_cell(*this, point) < radius * (1 - 1e-9)) neighbours.push_back(point);
}

std::array<int, 3> Frame::integers_of(Vector G) const {
    std::array<int, 3> n{};
    for (size_t a = 0; a < dimension; ++a) n[a] = int(std::lround(dot(G, axes[a]) / (2 * pi)));
    return n;
}

Vector Frame::wrapped(Vector r) const {
    for (size_t a = 0; a < dimension; ++a) r = r - std::round(dot(duals[a], r)) * axes[a];
    return r;
}

} // namespace jellium
