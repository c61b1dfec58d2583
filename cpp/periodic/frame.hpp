// The axes along which a periodic cell's particles are wrapped, and its waves are numbered.
#pragma once

#include "periodic/lattice.hpp"

namespace jellium {

// Immutable.
struct Frame {
    explicit Frame(const Lattice& lattice);

    // Of a reciprocal lattice vector: how many times it turns along each axis.
    std::array<int, 3> integers_of(Vector G) const;
    // The image of r in the parallelepiped of the axes that is centred on the origin.
    Vector wrapped(Vector r) const;

    size_t dimension;
    Basis axes;       // the lattice's shortest
    Basis duals;      // dot(duals[a], r) is the coordinate of r along axes[a]
    double radius;    // the lattice's
    bool rectangular; // the axes lie along x, y and z, so each component wraps by itself
    // In a skew cell, a wrapped separation may be too long although one of its images lies within
    // the radius. That image is then one of these lattice vectors away, or its opposite.
    std::vector<Vector> neighbours;
};

} // namespace jellium
