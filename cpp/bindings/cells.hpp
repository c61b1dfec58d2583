// A periodic cell and its twist, as a user gives them.
#pragma once

#include <variant>

#include "bindings/arrays.hpp"
#include "periodic/lattice.hpp"

namespace jellium {

// A name, or the components of its vectors, end to end.
using CellShape = std::variant<std::string, std::vector<double>>;

inline std::vector<Vector> shape_of(const CellShape& cell, int dimension) {
    if (const auto* name = std::get_if<std::string>(&cell))
        return Lattice::shape_named(*name, dimension);
    const auto d = size_t(dimension);
    const std::vector<double>& components = std::get<1>(cell);
    if (components.size() != d * d || !all_finite(components))
        refuse("cell must be a name or %s vectors, each with %zu finite components",
               d == 2 ? "two" : "three", d);
    std::vector<Vector> shape(d, Vector{});
    for (size_t n = 0; n < d * d; ++n) shape[n / d][n % d] = components[n];
    return shape;
}

// One number stands for the same along every axis.
inline std::optional<Vector> twist_of(const std::optional<std::vector<double>>& given,
                                      int dimension) {
    if (!given) return {};
    const auto d = size_t(dimension);
    if ((given->size() != 1 && given->size() != d) ||
        !std::ranges::all_of(*given, [](double x) { return std::abs(x) <= 1; }))
        refuse("twist must be one number or %zu, each from -1 to 1, in units of the reciprocal "
               "vectors",
               d);
    Vector twist{};
    for (size_t a = 0; a < d; ++a) twist[a] = (*given)[a % given->size()];
    return twist;
}

} // namespace jellium
