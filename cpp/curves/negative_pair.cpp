#include "curves/negative_pair.hpp"

#include "numerics/points.hpp"
#include "support/failure.hpp"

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

// The tail of S is taken out as (4 + k^2)^(-(d+1)/2), whose transform is a multiple of exp(-2r).
std::optional<std::string> negative_pair_warning(const Gas& gas, const Rule& rule, In change,
                                                 const std::string& theory) {
    const Space space = gas.ideal.space;
    const In k = rule.nodes;
    const auto model = [&](size_t j) {
        const double x = 4 + square(k[j]);
        return 1 / (x * (space.plane() ? std::sqrt(x) : x));
    };
    const auto farthest = size_t(std::ranges::max_element(k) - k.begin());
    const double tail = change[farthest] / model(farthest),
                 at_contact = 1 / (space.plane() ? 4 * pi : 16 * pi);
    const Field smooth = tabulate(k.size(), [&, tail](size_t j) {
        return rule.weights[j] * space.k_shell(k[j]) * (change[j] - tail * model(j));
    });

    const Field r = even_points(0, 3, 31); // the correlation hole ends before the last
    Field g(r.size());
    for (size_t i = 0; i < r.size(); ++i) {
        double h = tail * at_contact * std::exp(-2 * r[i]);
        for (size_t j = 0; j < k.size(); ++j) h += smooth[j] * space.wave(k[j] * r[i]);
        g[i] = gas.ideal.pair(r[i]) + h / gas.ideal.density;
    }
    return warning(r, g, theory);
}

} // namespace jellium
