#include "guide/slater_factor.hpp"

#include "guide/tables.hpp"
#include "support/failure.hpp"

namespace jellium {
namespace {

// Of eta, in a plane and in space: (1 + r^2 / width^2)^(-d/2 - extra).
constexpr struct {
    double width, extra;
} backflow_shapes[][3] = {
    {{.width = 0.7, .extra = 1}, {.width = 2, .extra = 2}, {.width = 3, .extra = 0}},
    {{.width = 0.5, .extra = 1}, {.width = 1.5, .extra = 2}, {.width = 3, .extra = 0}}};
// Bosons have no determinant, so eta acts only through lambda. Its shapes start from this size.
// lambda starts with the sign that it should have, since zero is a saddle of the variance.
constexpr double boson_eta = 0.1, boson_lambda = -1;

} // namespace

Factor slater_factor(const Cell& cell, bool backflow) {
    const bool fermions = cell.gas.fermions();
    Factor factor{.needs_orbitals = fermions};
    if (!backflow) return factor;

    const Tabulator tabulator(cell);
    for (const PairSet& set : pair_sets(cell))
        for (const auto form : backflow_shapes[cell.dimension - 2]) {
            const double power = -(double(cell.dimension) / 2 + form.extra);
            const Function eta = tapered(
                cell, [=](double r) { return std::pow(1 + square(r / form.width), power); });
            Guide shape;
            for (const PairKind kind : set.kinds) tabulator.set_backflow(shape, kind, eta);
            factor.parameters.push_back(
                {.name = formatted("eta of %s pairs, width %g", set.name.c_str(), form.width),
                 .shape = std::move(shape),
                 .scale = 0.25,
                 .start = fermions ? 0 : boson_eta,
                 .additive = false});
        }
    factor.parameters.push_back({.name = "lambda",
                                 .shape = {{{three_body_array, Field{1.0}}}},
                                 .scale = 2.5,
                                 .start = fermions ? 0 : boson_lambda,
                                 .additive = false,
                                 .waits = fermions});
    return factor;
}

} // namespace jellium
