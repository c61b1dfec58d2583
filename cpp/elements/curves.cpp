#include "elements/curves.hpp"

#include "curves/inverse_transform.hpp"
#include "curves/jastrow.hpp"
#include "curves/pair.hpp"
#include "curves/structure.hpp"
#include "elements/hole.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

const Components& components_of(const ElementOptimum& optimum) {
    return optimum.spectrum.tables->components;
}

// A small sea has a wide exchange hole, and its own pair function shows all of that.
std::shared_ptr<const InverseTransform> transform_for(const Components& components) {
    constexpr double longest = 6; // which bounds the transform's size
    return shared_inverse_transform(components.gas,
                                    std::min(1 / components.pairs.back().k, longest));
}

template <class Part> Field each_of(const std::vector<Structure>& found, Part part) {
    return tabulate(found.size(), [&](size_t j) { return part(found[j]); });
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
    constexpr double least = 1e-300; // g underflows in a deep core
    const auto logarithm = [&](size_t i) { return std::log(std::max(g.f[i], least)); };
    return {g.r, tabulate(g.r.size(), logarithm), form};
}

// The terms of u at large r, from those of phi at small k: c / k^n is the transform of a multiple
// of r^(n - d). `end` is the last r of the table.
Tail jastrow_tail(const Spectrum& spectrum, size_t pair, double end) {
    const Gas& gas = spectrum.gas;
    const Space space = gas.ideal.space;
    const double rho = gas.ideal.density;
    const Block weights = spectrum.tables->components.weights();

    // The terms are read off at k = 0. But if the interaction is screened only beyond the table,
    // they are those of the Coulomb gas, and are read off where the table ends.
    constexpr double nearly_zero = 1e-30;
    const bool screening_unseen = !gas.v.has_plasmon() && gas.v.lowest * end < 1;
    const double k = screening_unseen ? 1 / end : nearly_zero;
    const double power = screening_unseen ? (space.dimension + 1) / 2.0 : gas.v.structure_power();
    const Structure at_k = spectrum.at({&k, 1})[0];

    Tail tail = tail_with_powers(power);
    const auto add_term = [&](double n, Block rho_phi) {
        const double c = rho_phi.pair(pair) / (rho * weights.pair(pair)) * std::pow(k, n);
        tail.add(space.dimension - n, c * space.power_law(n));
    };
    // 1. With no plasmon, the gas has sound: S goes as k, and phi as 1/k.
    if (power == 1) {
        add_term(1, at_k.rho_phi);
        return tail;
    }
    // 2. A plasmon gives rho phi = sqrt(2 rho v) / k, for every pair alike.
    add_term(power, std::sqrt(2 * rho * gas.v(k)) / k * weights);
    // 3. It takes the charge out of S. What is left of 1/S - 1/S_I is the spin's, and goes as 1/k.
    const Block spin_inverse = 1 / at_k.S.trace() * (Block::diagonal(1, 1) - weights);
    if (gas.fermions()) add_term(1, spin_inverse - at_k.ideal.inverse());
    return tail;
}

// The HNC, read backwards: u = N - ln z, where rho sqrt(x_a x_b) N(k) = S^-1 - S_I^-1 + S - S_I.
RadialSamples jastrow_samples(const ElementOptimum& optimum, size_t p) {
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
    const RadialSamples nodal{
        transform->r, transformed([](const Structure& f) { return f.rho_phi + f.delta_S; })};
    const Field delta_S = transformed([](const Structure& f) { return f.delta_S; });

    RadialSamples outer;
    for (size_t i = count_below(r, blend_start / 2 * gas.radius()); i < r.size(); ++i) {
        outer.r.push_back(r[i]);
        outer.f.push_back(nodal.f[i] - std::log1p(delta_S[i] / pair.ideal_pair(r[i])));
    }
    RadialSamples inner = log_z_in_hole(optimum, p);
    const Field inner_nodal = interpolated(nodal, inner.r);
    for (size_t i = 0; i < inner.r.size(); ++i) inner.f[i] = inner_nodal[i] - inner.f[i];

    return blended(gas, std::move(inner), outer);
}

// Of a part of S that starts as k^power and tends to `limit`.
template <class Part>
Curve structure_curve(const Lazy<ElementOptimum>& fluid, std::string_view spin, Part part,
                      double power, double limit) {
    return {&quantities::S, LazyTable([=] {
                const Spectrum& spectrum = fluid->spectrum;
                const auto S = [&](In k) { return each_of(spectrum.at(k), part); };
                return structure_table(spectrum.gas, S, farthest_for(spectrum.gas), power, limit);
            }),
            spin};
}

} // namespace

Curves element_curves(std::shared_ptr<const ElementOptimum> optimum, Lazy<ElementOptimum> fluid) {
    const size_t pairs = components_of(*optimum).pairs.size();
    const Space space = optimum->spectrum.gas.ideal.space;
    const double power = optimum->spectrum.gas.v.structure_power();
    std::vector<Lazy<RadialSamples>> g;
    for (size_t p = 0; p < pairs; ++p) g.emplace_back([=] { return pair_samples(*fluid, p); });
    const auto u = [=](size_t p, std::string_view spin) {
        const LazyTable table([=] {
            const RadialSamples samples = jastrow_samples(*optimum, p);
            const Tail tail = jastrow_tail(optimum->spectrum, p, samples.r.back());
            return jastrow_table(samples, tail, space.dimension - 1 + tail.step);
        });
        return Curve{&quantities::u, table, spin};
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
    Curves curves{{&quantities::g, total_g}, structure_curve(fluid, {}, total_S, power, 1)};
    if (pairs == 1) {
        curves.push_back(u(0, {}));
        return curves;
    }
    // The spin fluctuates freely, so each pair's S starts linearly.
    for (size_t p = 0; p < pairs; ++p) {
        const auto own_S = [p](const Structure& f) { return f.S.pair(p); };
        const LazyTable own_g([=, samples = g[p]] { return pair_table(*samples, space, 1); });
        curves.push_back({&quantities::g, own_g, spin_pairs[p]});
        curves.push_back(
            structure_curve(fluid, spin_pairs[p], own_S, 1, Block::diagonal(1, 1).pair(p)));
        curves.push_back(u(p, spin_pairs[p]));
    }
    return curves;
}

} // namespace jellium
