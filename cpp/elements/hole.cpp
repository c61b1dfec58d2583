#include "elements/hole.hpp"

#include "quadrature/taper.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// As many to an element as it has nodes, and more in the first.
Field radii_up_to(double end, const Mesh& mesh) {
    Field r{0};
    while (r.back() < end) {
        const size_t e = mesh.element_of(r.back());
        const double width = mesh.edges[e + 1] - mesh.edges[e];
        const double step =
            std::min(width, 0.5 * mesh.edges[1] + r.back()) / double(mesh.degree + 1);
        r.push_back(r.back() + step);
    }
    return r;
}

// Far beyond the tested rs, psi sinks into the rounding of psi - 1. The logarithm goes on in a
// straight line from there.
Field log_z_at_nodes(In r, In psi_less_one) {
    constexpr double least_psi = 1e-10;
    Field values(r.size());
    size_t first_known = r.size();
    while (first_known > 0 && 1 + psi_less_one[first_known - 1] > least_psi) --first_known;
    for (size_t i = first_known; i < r.size(); ++i) values[i] = 2 * std::log1p(psi_less_one[i]);
    for (size_t i = 0, a = first_known, b = a + 1; i < first_known; ++i)
        values[i] = values[a] + (r[i] - r[a]) * (values[b] - values[a]) / (r[b] - r[a]);
    return values;
}

double inner_share(const IdealGas& gas, double r) {
    return 1 - smooth_step((r / gas.radius() - blend_start) / (blend_end - blend_start));
}

} // namespace

// The origin has little weight in the energy, so the slope there is the least accurate number of
// the solution. Kato's replaces it, by a polynomial that vanishes at the first element's other
// nodes.
RadialSamples log_z_in_hole(const ElementOptimum& optimum, size_t pair) {
    const Gas& gas = optimum.spectrum.gas;
    const ElementTables& tables = *optimum.spectrum.tables;
    const Mesh& mesh = tables.mesh;
    const Field r = radii_up_to(blend_end * gas.ideal.radius(), mesh);
    const Field at_nodes =
        log_z_at_nodes(mesh.nodes, row(optimum.psi_less_one, pair, tables.width));
    Field values = mesh.interpolate(at_nodes, r);

    constexpr double least_core = 0.1; // of the first element: a narrower one is not resolved
    const bool unlike_spins_meet =
        tables.components.pairs[pair].ideal.core > least_core * mesh.edges[1];
    const double kato =
        gas.v.contact * gas.v.e2 / (gas.ideal.space.dimension + (unlike_spins_meet ? -1 : 1));
    Field first_polynomial(mesh.nodes.size(), 0.0);
    first_polynomial[0] = 1;
    const auto slope_of = [&](In f) { return mesh.interpolate(f, Field{0.0}, true)[0]; };
    const double amount = (kato - slope_of(at_nodes)) / slope_of(first_polynomial);
    const Field correction =
        mesh.interpolate(first_polynomial, In(r).first(count_below(r, mesh.edges[1])));
    for (size_t i = 0; i < correction.size(); ++i) values[i] += amount * correction[i];
    return {r, std::move(values)};
}

Field interpolated(const RadialSamples& known, In r) {
    const size_t used = count_below(known.r, r.back()) + Spline::order;
    return Spline(at_most(used, known.r), at_most(used, known.f))(r);
}

RadialSamples blended(const IdealGas& gas, RadialSamples inner, const RadialSamples& outer) {
    const double half_step = step_at(inner.r, inner.r.size() - 1) / 2;
    const size_t first_outer = count_below(outer.r, inner.r.back() + half_step);
    const Field other = interpolated(outer, inner.r);
    for (size_t i = 0; i < inner.r.size(); ++i)
        inner.f[i] += (1 - inner_share(gas, inner.r[i])) * (other[i] - inner.f[i]);
    return {end_to_end({inner.r, In(outer.r).subspan(first_outer)}),
            end_to_end({inner.f, In(outer.f).subspan(first_outer)})};
}

double charge_ratio(const IdealGas& gas, const RadialSamples& inner, const RadialSamples& outer) {
    const Field exact = interpolated(outer, inner.r);
    double wanted = 0, found = 0;
    for (size_t i = 0; i < inner.r.size(); ++i) {
        const double r = inner.r[i];
        const double weight = step_at(inner.r, i) * gas.space.shell(r) * inner_share(gas, r);
        wanted += weight * exact[i];
        found += weight * inner.f[i];
    }
    return wanted / found;
}

} // namespace jellium
