#include "curves/negative_pair.hpp"

#include "curves/pair.hpp"
#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

std::optional<std::string> warning(In r, In g, const std::string& theory) {
    const auto i = size_t(std::ranges::min_element(g) - g.begin());
    double lowest = g[i], place = r[i];
    if (i > 0 && i + 1 < g.size()) { // the bottom of the parabola through three samples
        const double left = (g[i] - g[i - 1]) / (r[i] - r[i - 1]);
        const double right = (g[i + 1] - g[i]) / (r[i + 1] - r[i]);
        const double curvature = (right - left) / (r[i + 1] - r[i - 1]);
        const double slope = left + curvature * (r[i] - r[i - 1]);
        place -= slope / (2 * curvature);
        lowest -= slope * slope / (4 * curvature);
    }
    if (lowest >= 0) return {};
    return formatted("g(r) is negative, %.3g at k_F r = %.2g: that is a fault of %s", lowest, place,
                     theory.c_str());
}

} // namespace

std::optional<std::string> negative_pair_warning(In r, In g, const std::string& theory) {
    const double at_origin = (15 * g[0] - 10 * g[1] + 3 * g[2]) / 8; // of their parabola
    return warning(end_to_end({Field{0.0}, r}), end_to_end({Field{at_origin}, g}), theory);
}

// A table of S would cost more than the solve. So a spline joins the rule's own nodes, in the
// variable k / (1 + k), and with the tail of S divided out.
std::optional<std::string> negative_pair_warning(const Gas& gas, const Rule& rule, In delta_S,
                                                 const std::string& theory) {
    constexpr double end_of_hole = 3, closest = 1e-4;
    const IdealGas& ideal = gas.ideal;
    const auto squeezed = [](double k) { return k / (1 + k); };
    const auto tail = [&](double k) { return 1 / ideal.space.cusp_power(1 + k); };

    std::vector<std::pair<double, double>> samples;
    for (size_t j = 0; j < rule.size(); ++j) samples.emplace_back(rule.nodes[j], delta_S[j]);
    std::ranges::sort(samples);
    Field x, y, kinks = ideal.kinks();
    for (const auto& [k, value] : samples) {
        if (!x.empty() && squeezed(k) - x.back() < closest * x.back() * (1 - x.back())) continue;
        x.push_back(squeezed(k));
        y.push_back(value / tail(k));
    }
    for (double& kink : kinks) kink = squeezed(kink);

    const auto transform = shared_inverse_transform(ideal, 1, end_of_hole);
    const In k = transform->k;
    Field at_k = Spline(x, y, usable_breaks(x, kinks, 3))(
        tabulate(k.size(), [&](size_t j) { return squeezed(k[j]); }));
    each(k.size(), [&](size_t j) { at_k[j] *= tail(k[j]); });
    RadialSamples g = pair_from_structure(*transform, at_k, ideal.density);
    for (size_t i = 0; i < g.r.size(); ++i) g.f[i] += ideal.pair(g.r[i]) - 1;
    return warning(g.r, g.f, theory);
}

} // namespace jellium
