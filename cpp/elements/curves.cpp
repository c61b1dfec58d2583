#include "elements/curves.hpp"

#include "curves/inverse_transform.hpp"
#include "curves/pair.hpp"
#include "curves/structure.hpp"
#include "elements/hole.hpp"
#include "numerics/points.hpp"

namespace jellium {
namespace {

const Components& components_of(const ElementOptimum& optimum) {
    return optimum.spectrum.tables->components;
}

// A small sea has a wide exchange hole, and its own pair function shows all of that.
std::shared_ptr<const InverseTransform> transform_for(const Components& components) {
    constexpr double longest = 6;
    return shared_inverse_transform(components.gas,
                                    std::min(1 / components.pairs.back().k, longest));
}

template <class Quantity> Field each_of(const std::vector<Structure>& found, Quantity quantity) {
    return tabulate(found.size(), [&](size_t j) { return quantity(found[j]); });
}

// The g of one pair.
RadialSamples pair_samples(const ElementOptimum& optimum, size_t p) {
    const Components& components = components_of(optimum);
    const Components::Pair& pair = components.pairs[p];
    const IdealGas& gas = components.gas;
    const auto transform = transform_for(components);
    Field S_less_one = optimum.spectrum.structure_less_one(transform->k, p);
    for (double& value : S_less_one) value *= 1 / pair.weight;
    const RadialSamples outer = pair_from_structure(*transform, S_less_one, gas.density);

    RadialSamples inner = log_z_in_hole(optimum, p);
    for (size_t i = 0; i < inner.r.size(); ++i)
        inner.f[i] = pair.ideal_pair(inner.r[i]) * std::exp(inner.f[i]);
    const double ratio = charge_ratio(gas, inner, outer);
    for (double& g : inner.f) g *= ratio;
    return blended(gas, std::move(inner), outer);
}

// It holds ln(g / r^2) for one Fermi sea, and ln g otherwise. S starts as k^`structure_power`.
CurveTable pair_table(const RadialSamples& g, Space space, double structure_power) {
    const CurveForm form{pair_tail(space, structure_power, g), g.f[0] == 0 ? 2.0 : 0.0, true};
    if (form.power > 0)
        return CurveTable::from_origin(In(g.r).subspan(1), In(g.f).subspan(1), form);
    const auto logarithm = [&](size_t i) { return std::log(std::max(g.f[i], 1e-300)); };
    return {g.r, tabulate(g.r.size(), logarithm), form};
}

// At small k, rho phi is the plasmon's power law, if there is one, and then a term in 1/k. If the
// interaction is screened only beyond the table's `end`, the tail is that of the Coulomb gas.
Tail jastrow_tail(const Spectrum& spectrum, size_t p, double end, double last) {
    const Gas& gas = spectrum.gas;
    const Space space = gas.ideal.space;
    const double d = space.dimension, rho = gas.ideal.density;
    const bool screening_unseen = !gas.v.has_plasmon() && gas.v.lowest * end < 1;
    const double power = screening_unseen ? (d + 1) / 2 : gas.v.structure_power();
    const double k = screening_unseen ? 1 / end : 1e-30;
    const Structure f = spectrum.at({&k, 1})[0];
    const Block weights = spectrum.tables->components.weights();

    Tail tail = tail_with_powers(power);
    const auto add = [&](double its_power, Block rho_phi) {
        const double phi = rho_phi.pair(p) / (rho * weights.pair(p));
        tail.add(d - its_power, phi * std::pow(k, its_power) * space.power_law(its_power));
    };
    if (power == 1) {
        add(1, f.rho_phi);
    } else {
        add(power, std::sqrt(2 * rho * gas.v(k)) / k * weights);
        // The plasmon takes the charge out of S, which leaves only the spin.
        const Block of_spin = 1 / f.S.trace() * (Block::diagonal(1, 1) - weights);
        if (gas.fermions()) add(1, of_spin - f.ideal.inverse());
    }
    // The next power joins it to the last sample.
    const double next = d - 1 + tail.step;
    tail.add(next, (last - tail(end)) * std::pow(end, next));
    return tail;
}

// The HNC, read backwards: u = N - ln z, where rho sqrt(x_a x_b) N(k) = S^-1 - S_I^-1 + S - S_I.
CurveTable jastrow_table(const ElementOptimum& optimum, size_t p) {
    const Components& components = components_of(optimum);
    const Components::Pair& pair = components.pairs[p];
    const IdealGas& gas = components.gas;
    const auto transform = transform_for(components);
    const In r = transform->r;
    const std::vector<Structure> found = optimum.spectrum.at(transform->k);
    const auto transformed = [&](auto matrix) {
        const auto element = [&](const Structure& f) {
            return matrix(f).pair(p) / (gas.density * pair.weight);
        };
        return (*transform)(each_of(found, element), r.size());
    };
    const RadialSamples nodal{transform->r,
                              transformed([](const Structure& f) { return f.rho_phi + f.change; })};
    const Field change = transformed([](const Structure& f) { return f.change; });

    RadialSamples outer;
    for (size_t i = count_below(r, blend_start / 2 * gas.radius()); i < r.size(); ++i) {
        outer.r.push_back(r[i]);
        outer.f.push_back(nodal.f[i] - std::log1p(change[i] / pair.ideal_pair(r[i])));
    }
    RadialSamples inner = log_z_in_hole(optimum, p);
    const Field inner_nodal = interpolated(nodal, inner.r);
    for (size_t i = 0; i < inner.r.size(); ++i) inner.f[i] = inner_nodal[i] - inner.f[i];

    RadialSamples u = blended(gas, std::move(inner), outer);
    const Tail tail = jastrow_tail(optimum.spectrum, p, u.r.back(), u.f.back());
    return {std::move(u.r), std::move(u.f), {tail}};
}

// Of a quantity that starts as k^power and tends to `limit`.
template <class Quantity>
Curve structure_curve(const Lazy<ElementOptimum>& fluid, Quantity quantity, double power,
                      double limit) {
    return {"k", LazyTable([=] {
                const Spectrum& spectrum = fluid->spectrum;
                const auto S = [&](In k) { return each_of(spectrum.at(k), quantity); };
                return structure_table(spectrum.gas, S, farthest_for(spectrum.gas), power, limit);
            })};
}

} // namespace

Curves element_curves(std::shared_ptr<const ElementOptimum> optimum, Lazy<ElementOptimum> fluid) {
    const size_t pairs = components_of(*optimum).pairs.size();
    const Space space = optimum->spectrum.gas.ideal.space;
    const double power = optimum->spectrum.gas.v.structure_power();
    std::vector<Lazy<RadialSamples>> g;
    for (size_t p = 0; p < pairs; ++p) g.emplace_back([=] { return pair_samples(*fluid, p); });
    const auto u = [=](size_t p) {
        return Curve{"r", LazyTable([=] { return jastrow_table(*optimum, p); })};
    };

    // The total is Sum x_a x_b g_ab. Every pair has the same radii.
    const LazyTable total_g([=] {
        RadialSamples total{g[0]->r, Field(g[0]->r.size(), 0.0)};
        for (size_t p = 0; p < pairs; ++p) {
            const Components::Pair& pair = components_of(*optimum).pairs[p];
            for (size_t i = 0; i < total.f.size(); ++i)
                total.f[i] += pair.multiplicity * square(pair.weight) * g[p]->f[i];
        }
        return pair_table(total, space, power);
    });
    const auto total_S = [](const Structure& f) { return f.total; };
    Curves curves{{"g", {"r", total_g}}, {"S", structure_curve(fluid, total_S, power, 1)}};
    if (pairs == 1) {
        curves.emplace_back("u", u(0));
        return curves;
    }
    // The spin fluctuates freely, so each pair's S starts linearly.
    for (size_t p = 0; p < pairs; ++p) {
        const std::string spins(spin_pairs[p]);
        const auto own_S = [p](const Structure& f) { return f.S.pair(p); };
        const LazyTable own_g([=, samples = g[p]] { return pair_table(*samples, space, 1); });
        curves.emplace_back("g_" + spins, Curve{"r", own_g});
        curves.emplace_back("S_" + spins,
                            structure_curve(fluid, own_S, 1, Block::diagonal(1, 1).pair(p)));
        curves.emplace_back("u_" + spins, u(p));
    }
    return curves;
}

} // namespace jellium
