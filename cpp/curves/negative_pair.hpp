// The warning for a theory whose g(r) goes below zero.
#pragma once

#include <optional>
#include <string>

#include "gas/gas.hpp"
#include "quadrature/quadrature.hpp"

namespace jellium {

// For samples on a Grid.
std::optional<std::string> negative_pair_warning(In r, In g, const std::string& theory);

// For S - S_I on the nodes of a rule from zero to infinity.
std::optional<std::string> negative_pair_warning(const Gas& gas, const Rule& rule, In delta_S,
                                                 const std::string& theory);

} // namespace jellium
