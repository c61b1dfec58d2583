#include "curves/pair.hpp"

#include "quadrature/taper.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// 1 plus the transform of `weight` (S - its limit) / rho.
RadialSamples pair_from_table(const IdealGas& gas, const CurveTable& S, double weight) {
    const auto transform = shared_inverse_transform(gas);
    const In k = transform->k;
    const double limit = S.form.tail.term(0);
    Tail falling = S.form.tail; // which gives S less its limit without rounding
    falling.add(0, -limit);
    Field S_less_limit = S(k);
    for (size_t j = 0; j < k.size(); ++j)
        S_less_limit[j] = k[j] > S.x.back() ? falling(k[j]) : S_less_limit[j] - limit;
    return pair_from_structure(*transform, S_less_limit, gas.density / weight);
}

// A solver's samples give way to the transform here: past the correlation hole and any kink.
double join_of(const IdealGas& gas, In breaks) {
    constexpr double past_hole = 12; // in mean spacings
    return std::max(past_hole / gas.scale, breaks.empty() ? 0 : 2 * breaks.back());
}

} // namespace

RadialSamples near_samples(const IdealGas& gas, In r, In g, In breaks) {
    const size_t count = count_below(r, 2 * join_of(gas, breaks)) + 1;
    return {copied(at_most(count, r)), copied(at_most(count, g))};
}

CurveTable sampled_pair(const IdealGas& gas, const RadialSamples& hole, const CurveTable& S,
                        double weight, CurveForm form) {
    const RadialSamples outer = pair_from_table(gas, S, weight);
    const double join = std::min(join_of(gas, form.breaks), hole.r.back() / 2);
    const In r = In(hole.r).first(count_below(hole.r, join)), g = In(hole.f).first(r.size());
    if (join > outer.r.back() / 2) { // a kink so far out leaves nothing for the transform to add
        form.tail = {{1.0}};
        return CurveTable::from_origin(r, g, std::move(form));
    }
    const double outer_step = step_at(outer.r, count_below(outer.r, join));
    const size_t first_outer = count_below(outer.r, r.back() + outer_step / 2);

    // Over the outer half of the solver's samples, g passes from the one to the other.
    const size_t overlap = first_outer + Spline::order;
    Field blend = Spline(at_most(overlap, outer.r), at_most(overlap, outer.f))(r);
    for (size_t i = 0; i < r.size(); ++i)
        blend[i] = g[i] + smooth_step(2 * r[i] / join - 1) * (blend[i] - g[i]);

    form.tail = pair_tail(gas.space, S.form.power, outer);
    return CurveTable::from_origin(end_to_end({r, In(outer.r).subspan(first_outer)}),
                                   end_to_end({blend, In(outer.f).subspan(first_outer)}),
                                   std::move(form));
}

RadialSamples pair_from_structure(const InverseTransform& transform, In S_less_one,
                                  double density) {
    const size_t count = transform.oscillating;
    RadialSamples pair{copied(In(transform.r).first(count)), transform(S_less_one, count)};
    for (double& value : pair.f) value = 1 + value / density;
    return pair;
}

Tail pair_tail(Space space, double structure_power, const RadialSamples& pair) {
    const double power = space.dimension + structure_power;
    Tail tail = tail_with_powers(power);
    tail.add(0, 1);
    tail.add(power, (pair.f.back() - 1) * std::pow(pair.r.back(), power));
    return tail;
}

Curves curves_of_structure(const Gas& gas, const LazyTable& S) {
    const LazyTable g([=] {
        RadialSamples pair = pair_from_table(gas.ideal, *S, 1);
        const Tail tail = pair_tail(gas.ideal.space, gas.v.structure_power(), pair);
        return CurveTable(std::move(pair.r), std::move(pair.f), {tail});
    });
    return {{&quantities::g, g}, {&quantities::S, S}};
}

} // namespace jellium
