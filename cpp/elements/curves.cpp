#include "elements/curves.hpp"

#include "curves/inverse_transform.hpp"
#include "curves/pair.hpp"
#include "curves/structure.hpp"
#include "numerics/points.hpp"
#include "numerics/taper.hpp"

namespace jellium {
namespace {

// In Wigner-Seitz radii. Within these, a curve passes from the mesh's polynomials, which have the
// cusp and the core, to the transform of S, which does not feel the end of the mesh.
constexpr double blend_start = 3, blend_end = 4.5;

Field at_each(const Spectrum& spectrum, In k, double (*quantity)(const Gaskell&)) {
    const std::vector<Gaskell> found = spectrum.structure(k, spectrum.rho_v(k));
    return tabulate(k.size(), [&](size_t j) { return quantity(found[j]); });
}

// From zero to the end of the blend, with as many to an element as it has nodes, and more in the
// first.
Field inner_radii(const Mesh& mesh, double end) {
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

// At the nodes. Far beyond the tested rs, psi sinks into the rounding of psi - 1, and the logarithm
// goes on in a straight line from there.
Field log_z_at_nodes(const Mesh& mesh, In excess) {
    constexpr double least_psi = 1e-10;
    const In r = mesh.nodes;
    Field values(r.size());
    bool lost = false;
    for (size_t i = r.size(); i-- > 0;) {
        lost = lost || !(1 + excess[i] > least_psi);
        values[i] = !lost ? 2 * std::log1p(excess[i])
                          : values[i + 1] - (values[i + 2] - values[i + 1]) * (r[i + 1] - r[i]) /
                                                (r[i + 2] - r[i + 1]);
    }
    return values;
}

// ln z = ln(g / g_I), which is smooth even where the core is empty.
//
// The origin has little weight in the energy, so the slope there is the least accurate number of
// the solution. Kato's replaces it, by a polynomial that vanishes at the first element's other
// nodes.
Field log_z(const ElementOptimum& optimum, In r) {
    const Gas& gas = optimum.spectrum.gas;
    const Mesh& mesh = optimum.spectrum.tables->mesh;
    const Field at_nodes = log_z_at_nodes(mesh, optimum.excess);
    Field values = mesh.interpolate(at_nodes, r);

    const bool unlike_spins_meet = gas.ideal.core > mesh.edges[1] / 10;
    const double kato =
        gas.v.contact * gas.v.e2 / (gas.ideal.space.dimension + (unlike_spins_meet ? -1 : 1));
    Field first_polynomial(mesh.nodes.size(), 0.0);
    first_polynomial[0] = 1;
    const auto slope_of = [&](In f) { return mesh.interpolate(f, Field{0.0}, true)[0]; };
    const double amount = (kato - slope_of(at_nodes)) / slope_of(first_polynomial);
    const Field correction =
        mesh.interpolate(first_polynomial, r.first(count_below(r, mesh.edges[1])));
    for (size_t i = 0; i < correction.size(); ++i) values[i] += amount * correction[i];
    return values;
}

// Of the mesh's polynomials, at r.
double inner_share(const IdealGas& gas, double r) {
    return 1 - smooth_step((r / gas.radius() - blend_start) / (blend_end - blend_start));
}

// The values of `outer` at r.
Field overlapping(const RadialSamples& outer, In r) {
    const size_t used = count_below(outer.r, r.back()) + Spline::order;
    return Spline(at_most(used, outer.r), at_most(used, outer.f))(r);
}

// The end of the mesh shifts its g by a few millionths. This factor takes that out, so that the
// hole holds the same charge as the transform of S, which is exact.
double charge_ratio(const IdealGas& gas, const RadialSamples& inner, In exact) {
    double wanted = 0, found = 0;
    for (size_t i = 0; i < inner.r.size(); ++i) {
        const double r = inner.r[i];
        const double weight = step_at(inner.r, i) * gas.space.shell(r) * inner_share(gas, r);
        wanted += weight * exact[i];
        found += weight * inner.f[i];
    }
    return wanted / found;
}

// The `inner` samples, blended into the `outer` ones and then followed by them.
RadialSamples blended(const IdealGas& gas, RadialSamples inner, const RadialSamples& outer) {

    const double half_step = step_at(inner.r, inner.r.size() - 1) / 2;
    const size_t first_outer = count_below(outer.r, inner.r.back() + half_step);
    const Field other = overlapping(outer, inner.r);
    for (size_t i = 0; i < inner.r.size(); ++i)
        inner.f[i] += (1 - inner_share(gas, inner.r[i])) * (other[i] - inner.f[i]);
    return {end_to_end({inner.r, In(outer.r).subspan(first_outer)}),
            end_to_end({inner.f, In(outer.f).subspan(first_outer)})};
}

CurveTable pair_table(const ElementOptimum& optimum) {
    const Gas& gas = optimum.spectrum.gas;
    const RadialSamples outer = pair_from_structure(gas, [&](In k) {
        return at_each(optimum.spectrum, k,
                       [](const Gaskell& f) { return f.ideal - 1 + f.change; });
    });
    RadialSamples inner{inner_radii(optimum.spectrum.tables->mesh, blend_end * gas.ideal.radius()),
                        {}};
    inner.f = log_z(optimum, inner.r);
    const double log_z_at_origin = inner.f[0];
    for (size_t i = 0; i < inner.r.size(); ++i)
        inner.f[i] = gas.ideal.pair(inner.r[i]) * std::exp(inner.f[i]);
    const double scale = charge_ratio(gas.ideal, inner, overlapping(outer, inner.r));
    for (double& g : inner.f) g *= scale;
    RadialSamples pair = blended(gas.ideal, std::move(inner), outer);

    // For one Fermi sea, g_I starts as r^2 / (d + 2), and the table holds g / r^2.
    const bool one_sea = gas.ideal.contact == 0;
    const double power = one_sea ? 2 : 0;
    Field y(pair.r.size());
    y[0] = log_z_at_origin + std::log(scale) +
           std::log(one_sea ? 1.0 / (gas.ideal.space.dimension + 2) : gas.ideal.contact);
    for (size_t i = 1; i < y.size(); ++i)
        y[i] = std::log(std::max(pair.f[i] / raised(pair.r[i], power), 1e-300));
    return {std::move(pair.r), std::move(y), {pair_tail(gas, outer), power, true}};
}

// At small k, rho phi = 1/S - 1/S_I is a power law less the ideal gas's 1/k. If the interaction is
// screened only beyond the table's `end`, the tail is that of the Coulomb gas.
Tail jastrow_tail(const Spectrum& spectrum, double end, double last) {
    const Gas& gas = spectrum.gas;
    const Space space = gas.ideal.space;
    const double d = space.dimension, rho = gas.ideal.density;
    const bool screening_unseen = !gas.v.has_plasmon() && gas.v.lowest * end < 1;
    const double power = screening_unseen ? (d + 1) / 2 : gas.v.structure_power();
    const double k = screening_unseen ? 1 / end : 1e-30;
    const double inverse_S =
        power > 1 ? std::sqrt(2 * rho * gas.v(k)) / k
                  : 1 / at_each(spectrum, {&k, 1}, [](const Gaskell& f) { return f.S; })[0];

    Tail tail = tail_with_powers(power);
    tail.add(d - power, inverse_S * std::pow(k, power) * space.power_law(power) / rho);
    if (gas.fermions()) tail.add(d - 1, -space.power_law(1) / (rho * gas.ideal.slope));
    // The next power joins it to the last sample.
    const double next = d - 1 + tail.step;
    tail.add(next, (last - tail(end)) * std::pow(end, next));
    return tail;
}

// The HNC, read backwards: u = N - ln z, where rho N(k) = 1/S - 1/S_I + S - S_I.
CurveTable jastrow_table(const ElementOptimum& optimum) {
    const Spectrum& spectrum = optimum.spectrum;
    const IdealGas& ideal = spectrum.gas.ideal;
    const auto transform = shared_inverse_transform(ideal);
    const In r = transform->r, k = transform->k;
    const std::vector<Gaskell> f = spectrum.structure(k, spectrum.rho_v(k));
    const auto transformed = [&](auto term) {
        return (*transform)(
            tabulate(k.size(), [&](size_t j) { return term(f[j]) / ideal.density; }), r.size());
    };
    const Field nodal = transformed([](const Gaskell& at) { return at.rho_phi + at.change; });
    const Field change = transformed([](const Gaskell& at) { return at.change; });

    // Within the hole, z is the mesh's alone.
    RadialSamples outer;
    for (size_t i = count_below(r, blend_start / 2 * ideal.radius()); i < r.size(); ++i) {
        outer.r.push_back(r[i]);
        outer.f.push_back(nodal[i] - std::log1p(change[i] / ideal.pair(r[i])));
    }
    RadialSamples inner{inner_radii(spectrum.tables->mesh, blend_end * ideal.radius()), {}};
    const size_t used = count_below(r, inner.r.back()) + Spline::order;
    inner.f = Spline(r.first(used), In(nodal).first(used))(inner.r);
    const Field own = log_z(optimum, inner.r);
    for (size_t i = 0; i < own.size(); ++i) inner.f[i] -= own[i];

    RadialSamples u = blended(ideal, std::move(inner), outer);
    const Tail tail = jastrow_tail(spectrum, u.r.back(), u.f.back());
    return {std::move(u.r), std::move(u.f), {tail}};
}

} // namespace

Curves element_curves(std::shared_ptr<const ElementOptimum> of) {
    const LazyTable S([of] {
        const Gas& gas = of->spectrum.gas;
        const auto structure = [&](In k) {
            return at_each(of->spectrum, k, [](const Gaskell& f) { return f.S; });
        };
        return structure_table(gas, structure, farthest_for(gas), gas.v.structure_power());
    });
    const LazyTable g([of] { return pair_table(*of); });
    const LazyTable u([of] { return jastrow_table(*of); });
    return {{"g", {"r", g}}, {"S", {"k", S}}, {"u", {"r", u}}};
}

} // namespace jellium
