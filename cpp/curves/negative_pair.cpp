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

// The 1/k^4 tail of S is taken out as 1 / (4 + k^2)^2, whose transform is exp(-2r) / 16 pi.
std::optional<std::string> negative_pair_warning(const Gas& gas, const Rule& rule, In change,
                                                 const std::string& theory) {
    const In k = rule.nodes;
    const auto farthest = size_t(std::ranges::max_element(k) - k.begin());
    const double tail = change[farthest] * square(square(k[farthest]));
    const Field smooth = tabulate(k.size(), [&, tail](size_t j) {
        const double measure = rule.weights[j] * square(k[j]) / (2 * pi * pi);
        return measure * (change[j] - tail / square(4 + square(k[j])));
    });

    const Field r = even_points(0, 3, 31); // the correlation hole ends before the last
    Field g(r.size());
    for (size_t i = 0; i < r.size(); ++i) {
        double h = tail * std::exp(-2 * r[i]) / (16 * pi);
        for (size_t j = 0; j < k.size(); ++j)
            h += smooth[j] * (r[i] > 0 ? std::sin(k[j] * r[i]) / (k[j] * r[i]) : 1);
        g[i] = gas.ideal.pair(r[i]) + h / gas.ideal.density;
    }
    return warning(r, g, theory);
}

} // namespace jellium
