#include "elements/mesh.hpp"

#include <array>
#include <stdexcept>

#include "support/points.hpp"

namespace jellium {
namespace {

// In Wigner-Seitz radii: the edges within the correlation hole, and the widest element beyond it,
// which holds about one period of Friedel's oscillation.
constexpr std::array hole_edges{0.0, 0.15, 0.45, 0.9, 1.5, 2.2, 3.0};
constexpr double widest = 1.2;
// Newton's method finds Lobatto's nodes to rounding in so many steps.
constexpr int node_steps = 6;

Field edges_of(double radius, MeshShape shape) {
    Field edges{0};
    for (size_t e = 1; e < hole_edges.size(); ++e) {
        const Field cuts = even_points(hole_edges[e - 1], hole_edges[e], size_t(shape.splits) + 1);
        for (const double cut : In(cuts).subspan(1)) edges.push_back(radius * cut);
    }
    for (int i = 0; i < shape.inner; ++i)
        edges.insert(edges.begin() + 1, edges[1] / Mesh::inner_ratio);
    const double start = edges.back();
    if (!(shape.range > start))
        throw std::invalid_argument("the mesh must reach past the correlation hole");
    const double outer = std::ceil((shape.range - start) / (widest * radius));
    edges.pop_back();
    return end_to_end({edges, even_points(start, shape.range, size_t(outer) + 1)});
}

// The ends, and the roots of P_n', by Newton's method from Chebyshev's points.
Field lobatto_nodes(size_t degree) {
    const double n = double(degree);
    Field nodes(degree + 1);
    for (size_t i = 0; i <= degree; ++i) {
        double x = -std::cos(pi * double(i) / n);
        for (int step = 0; step < node_steps; ++step) {
            double p = 1, previous = 0;
            for (double l = 0; l < n; ++l)
                previous = std::exchange(p, ((2 * l + 1) * x * p - l * previous) / (l + 1));
            x -= (x * p - previous) / ((n + 1) * p);
        }
        nodes[i] = (1 + x) / 2;
    }
    return nodes;
}

} // namespace

Mesh::Mesh(const IdealGas& gas, MeshShape shape)
    : degree(size_t(shape.degree)), edges(edges_of(gas.radius(), shape)), nodes{0},
      lobatto_(lobatto_nodes(degree)), scales_(degree + 1, 1.0) {
    for (size_t i = 0; i <= degree; ++i)
        for (size_t j = 0; j <= degree; ++j)
            if (j != i) scales_[i] /= lobatto_[i] - lobatto_[j];
    for (size_t e = 0; e < elements(); ++e)
        for (size_t i = 1; i <= degree; ++i)
            nodes.push_back(edges[e] + (edges[e + 1] - edges[e]) * lobatto_[i]);
}

size_t Mesh::node_count(const IdealGas& gas, MeshShape shape) {
    return (edges_of(gas.radius(), shape).size() - 1) * size_t(shape.degree) + 1;
}

double Mesh::first_edge(const IdealGas& gas, MeshShape shape) {
    return gas.radius() * hole_edges[1] / (shape.splits * std::pow(inner_ratio, shape.inner));
}

size_t Mesh::element_of(double r) const {
    return std::clamp<size_t>(count_below(edges, r), 1, elements()) - 1;
}

void Mesh::basis(size_t element, double r, Out values, Out slopes) const {
    const double per_width = 1 / (edges[element + 1] - edges[element]);
    const double t = (r - edges[element]) * per_width;
    for (size_t i = 0; i <= degree; ++i) {
        double value = scales_[i], slope = 0;
        for (size_t j = 0; j <= degree; ++j) {
            if (j == i) continue;
            slope = slope * (t - lobatto_[j]) + value;
            value *= t - lobatto_[j];
        }
        values[i] = value;
        slopes[i] = slope * per_width;
    }
}

Field Mesh::interpolate(In f, In r, bool slope) const {
    Field result(r.size(), 0.0), values(degree + 1), slopes(degree + 1);
    for (size_t q = 0; q < r.size(); ++q) {
        const size_t element = element_of(r[q]);
        basis(element, r[q], values, slopes);
        for (size_t i = 0; i <= degree; ++i)
            result[q] += (slope ? slopes : values)[i] * f[element * degree + i];
    }
    return result;
}

} // namespace jellium
