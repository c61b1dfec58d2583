// Spectral elements in r: a function is a polynomial on each, through its Gauss-Lobatto nodes.
#pragma once

#include <compare>

#include "gas/gas.hpp"

namespace jellium {

// What defines a mesh, for a given ideal gas.
struct MeshShape {
    auto operator<=>(const MeshShape&) const = default;

    int degree;
    double range;
    int splits = 1; // the elements of the correlation hole are each cut into so many
    int inner = 0;  // and the first then this many times more, each time to a third
};

class Mesh {
  public:
    static constexpr double inner_ratio = 3; // by which each inner element is narrower

    Mesh(const IdealGas& gas, MeshShape shape);

    static size_t node_count(const IdealGas& gas, MeshShape shape);
    static double first_edge(const IdealGas& gas, MeshShape shape);

    size_t elements() const { return edges.size() - 1; }
    size_t element_of(double r) const;
    // The values and the slopes at r of the element's degree + 1 polynomials, each of which is 1 at
    // one node. Its first node has the number element * degree.
    void basis(size_t element, double r, Out values, Out slopes) const;
    // The function that has the values `f` at the nodes, or its slope.
    Field interpolate(In f, In r, bool slope = false) const;

    size_t degree;
    Field edges, nodes;

  private:
    Field lobatto_, scales_; // on [0, 1]: the nodes, and 1 / Prod (t_i - t_j)
};

} // namespace jellium
