// The static response and the local-field factor G, as tables. With f the exchange-correlation
// kernel times rho, the response is -rho / (1/chi + rho v + f), and G = -f / rho v. See
// docs/response.md.
#pragma once

#include <optional>

#include "curves/curve.hpp"
#include "gas/gas.hpp"

namespace jellium {

// Where both tables need f. The last three are in the ratios 1 : 2 : 4, and give the tails.
Field static_wavenumbers(const Gas& gas);

// Why G means nothing for this interaction, if it does not.
std::optional<std::string> why_no_local_field(const Interaction& v);

// From f at those wavenumbers. A response that has passed through a pole throws.
CurveTable local_field_table(const Gas& gas, In f);
CurveTable response_table(const Gas& gas, In f);

// If the error of G could move any of these values of the response, at these k, by over a half.
std::optional<std::string> near_pole_warning(const Gas& gas, In k, In response);

// The response that follows from a theory's G.
Curve response_curve(const Gas& gas, const LazyTable& G);

} // namespace jellium
