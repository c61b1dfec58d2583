#include "curves/pair.hpp"

#include "numerics/points.hpp"
#include "numerics/transform.hpp"

namespace jellium {
namespace {

// From the index `start` on, a table keeps one sample in every `stride`.
struct Thinning {
    size_t start, stride;
};

Field thinned(In samples, std::initializer_list<Thinning> stages) {
    Field kept;
    auto stage = stages.begin();
    for (size_t i = 0; i < samples.size(); i += stage->stride) {
        kept.push_back(samples[i]);
        if (stage + 1 != stages.end() && i >= stage[1].start) ++stage;
    }
    return kept;
}

struct PairSamples {
    Field r, g;
};

// g out to 400 mean spacings, from S. The spectrum is faded out, which blurs only the cusp.
PairSamples far_pair(const Gas& gas, const CurveTable& S, double weight) {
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

    const auto kept = [&](In samples) {
        return thinned(samples.first(grid->points / 2), {{0, 1}, {256, 2}});
    };
    PairSamples far{kept(grid->r), kept(h)};
    for (double& value : far.g) value += 1;
    return far;
}

// From 0 at t = 0 to 1 at t = 1, with three derivatives that vanish at both.
double smooth_step(double t) { return square(t * t) * (35 + t * (-84 + t * (70 - 20 * t))); }

// The 1/k^4 tail of S is the cusp of g. It is taken out as 8 pi / (4 + k^4), whose transform is
// exp(-r) sin(r) / r.
CurveTable pair_from_structure(const Gas& gas, const CurveTable& S) {
    const auto grid = shared_grid({32768, pi / 256});
    const double rho = gas.ideal.density, cusp = S.form.tail.term(4) / (8 * pi * rho);
    Field smooth = S(grid->k);
    for (size_t j = 0; j < grid->points; ++j) {
        const double k = grid->k[j];
        smooth[j] =
            (smooth[j] - gas.ideal.structure(k)) / rho - cusp * 8 * pi / (4 + square(k * k));
    }
    Transform(*grid).to_r(smooth, smooth);

    const auto kept = [&](In samples) {
        return thinned(samples.first(grid->points / 2), {{0, 1}, {16, 2}, {64, 8}, {2048, 32}});
    };
    const Field r = kept(grid->r);
    Field g = kept(smooth);
    for (size_t i = 0; i < r.size(); ++i)
        g[i] += gas.ideal.pair(r[i]) + cusp * std::exp(-r[i]) * std::sin(r[i]) / r[i];
    return CurveTable::from_origin(r, g, {{{1.0}}});
}

} // namespace

CurveTable sampled_pair(const Gas& gas, In r, In g, const CurveTable& S, double weight,
                        CurveForm form) {
    const PairSamples far = far_pair(gas, S, weight);

    // The two meet past the correlation hole and any kink, but well inside both grids.
    const double last_kink = form.breaks.empty() ? 0 : form.breaks.back();
    const double wanted = std::max(12 / gas.ideal.scale, 2 * last_kink);
    const double join = std::min({wanted, r.back() / 2, far.r.back() / 2});
    const In near_r = r.first(count_below(r, join));
    const double far_step = far.r[1] - far.r[0];
    const size_t first_far = count_below(far.r, near_r.back() + far_step / 2);

    // Over the outer half of the near samples, g passes from the one to the other.
    const size_t overlap = first_far + 12;
    Field near_g = Spline(at_most(overlap, far.r), at_most(overlap, far.g))(near_r);
    for (size_t i = 0; i < near_r.size(); ++i)
        near_g[i] =
            g[i] + smooth_step(std::max(2 * near_r[i] / join - 1, 0.0)) * (near_g[i] - g[i]);

    form.tail = {{1.0}};
    return CurveTable::from_origin(end_to_end({near_r, In(far.r).subspan(first_far)}),
                                   end_to_end({near_g, In(far.g).subspan(first_far)}),
                                   std::move(form));
}

Curves curves_of_structure(const Gas& gas, const LazyTable& S) {
    const LazyTable g([=] { return pair_from_structure(gas, *S); });
    return {{"g", {"r", g}}, {"S", {"k", S}}};
}

} // namespace jellium
