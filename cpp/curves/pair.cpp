#include "curves/pair.hpp"

#include "numerics/points.hpp"
#include "numerics/taper.hpp"
#include "numerics/transform.hpp"

namespace jellium {
namespace {

// g out to 400 mean spacings, from S. The spectrum is faded out, which blurs only the cusp.
RadialSamples far_pair(const Gas& gas, const CurveTable& S, double weight) {
    const auto grid = shared_grid({4096, std::ldexp(pi / 16, -gas.ideal.extra_halvings())});
    const In k = at_most(size_t(0.96 * double(grid->points)), grid->k); // the fade is 1e-15 there
    const Field structure = S(k);
    const double limit = S.form.tail.term(0), per_fade = 1.4 / grid->k.back();
    Field h(grid->points, 0.0);
    each(k.size(), [&, limit, per_fade, factor = weight / gas.ideal.density](size_t j) {
        const double fourth = square(square(k[j] * per_fade));
        h[j] = factor * (structure[j] - limit) * exponential(-fourth * fourth * fourth);
    });
    Transform(*grid).to_r(h, h);

    RadialSamples far;
    constexpr size_t dense = 256; // past this sample, every other one is enough
    for (size_t i = 0; i < grid->points / 2; i += i < dense ? 1 : 2) {
        far.r.push_back(grid->r[i]);
        far.f.push_back(1 + h[i]);
    }
    return far;
}

} // namespace

CurveTable sampled_pair(const Gas& gas, In r, In g, const CurveTable& S, double weight,
                        CurveForm form) {
    const RadialSamples far = far_pair(gas, S, weight);

    // The two meet past the correlation hole and any kink, but well inside both grids.
    const double last_kink = form.breaks.empty() ? 0 : form.breaks.back();
    const double wanted = std::max(12 / gas.ideal.scale, 2 * last_kink);
    const double join = std::min({wanted, r.back() / 2, far.r.back() / 2});
    const In near_r = r.first(count_below(r, join));
    const double far_step = far.r[1] - far.r[0];
    const size_t first_far = count_below(far.r, near_r.back() + far_step / 2);

    // Over the outer half of the near samples, g passes from the one to the other.
    const size_t overlap = first_far + 12;
    Field near_g = Spline(at_most(overlap, far.r), at_most(overlap, far.f))(near_r);
    for (size_t i = 0; i < near_r.size(); ++i)
        near_g[i] = g[i] + smooth_step(2 * near_r[i] / join - 1) * (near_g[i] - g[i]);

    form.tail = {{1.0}};
    return CurveTable::from_origin(end_to_end({near_r, In(far.r).subspan(first_far)}),
                                   end_to_end({near_g, In(far.f).subspan(first_far)}),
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
        const auto transform = shared_inverse_transform(gas.ideal);
        const In k = transform->k;
        Tail falling = S->form.tail; // which gives S - 1 without rounding
        falling.add(0, -1);
        Field S_less_one = (*S)(k);
        for (size_t j = 0; j < k.size(); ++j)
            S_less_one[j] = k[j] > S->x.back() ? falling(k[j]) : S_less_one[j] - 1;
        RadialSamples pair = pair_from_structure(*transform, S_less_one, gas.ideal.density);
        const Tail tail = pair_tail(gas.ideal.space, gas.v.structure_power(), pair);
        return CurveTable(std::move(pair.r), std::move(pair.f), {tail});
    });
    return {{"g", {"r", g}}, {"S", {"k", S}}};
}

} // namespace jellium
