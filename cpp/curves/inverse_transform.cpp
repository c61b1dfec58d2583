#include "curves/inverse_transform.hpp"

#include "quadrature/taper.hpp"
#include "support/cache.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// These lengths are in mean spacings, and the wavenumbers in their inverse.
constexpr double first_step = 0.01;
// The step that follows Friedel's oscillation: near the hole, and from `faint` on, where it is
// small.
constexpr double near_step = 0.36, far_step = 0.56, faint = 45;
constexpr double fade_start = 60, fade_end = 100, farthest = 2000;
// A panel of so many nodes resolves a phase of 40, which is the most that a taper leaves to one.
constexpr size_t panel_order = 20;
constexpr double widest_panel = 0.3, lowest = 1e-9;

Field radii(double scale, double reach, double last) {
    Field r{0};
    while (r.back() < std::min(farthest, last * scale)) {
        const double here = r.back(), growing = std::hypot(first_step, 0.15 * here);
        const double even =
            near_step + (far_step - near_step) * smooth_step(here / (reach * faint));
        const double most = even + 0.1 * std::max(here - reach * fade_end, 0.0);
        r.push_back(here + std::min(growing, most));
    }
    for (double& radius : r) radius /= scale;
    return r;
}

// The panels double in width up from zero and from the last feature, and are even in between.
Rule wavenumbers(const IdealGas& gas, double reach) {
    const double width = widest_panel * gas.scale / reach, feature = gas.last_feature();
    const double first_wave = 4 / farthest * gas.scale; // below this, no radius sees a wave
    const auto even_panels = size_t(std::ceil(feature / width));
    Field edges = end_to_end({Field{0.0}, geometric_edges(lowest * gas.scale, first_wave, 8),
                              geometric_edges(first_wave, width, 2),
                              even_points(width, feature, even_panels)});
    for (double step = width; step < 2 * taper_end / first_step * gas.scale; step *= 2)
        edges.push_back(feature + step);
    for (const double kink : gas.kinks()) {
        const double margin = std::min(width, kink) / 2; // a clustered panel must be narrower
        std::erase_if(edges, [=](double k) { return std::abs(k - kink) < margin; });
        edges.insert(edges.end(), {kink - margin, kink + margin});
    }
    for (const double kink : gas.kinks()) edges.push_back(kink);
    std::ranges::sort(edges);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    return joined({gas.clustered_rule_on(edges, panel_order),
                   beyond(gauss_rule(panel_order / 2), edges.back())});
}

} // namespace

InverseTransform::InverseTransform(const IdealGas& gas, double reach, double last)
    : r(radii(gas.scale, reach, last)),
      oscillating(std::min(count_below(r, reach * fade_end / gas.scale) + 1, r.size())) {
    const Rule rule = wavenumbers(gas, reach);
    k = rule.nodes;
    for (const double radius : r) {
        // Far out, the taper counts its phase from k = 0, and so leaves out the kinks.
        const double faded =
            smooth_step((radius * gas.scale / reach - fade_start) / (fade_end - fade_start));
        const double feature = faded < 1 ? gas.last_feature() : 0;
        Field& row = rows_.emplace_back(radius > 0 ? count_below(k, feature + taper_end / radius)
                                                   : k.size());
        checkpoint(10 * row.size());
        for (size_t j = 0; j < row.size(); ++j) {
            double kept = taper((k[j] - feature) * radius);
            if (faded > 0 && faded < 1) kept += faded * (taper(k[j] * radius) - kept);
            row[j] = rule.weights[j] * gas.space.k_shell(k[j]) * kept;
        }
        gas.space.multiply_by_waves(k, radius, row);
    }
}

Field InverseTransform::operator()(In f, size_t count) const {
    Field values(count);
    for (size_t i = 0; i < count; ++i) values[i] = dot(rows_[i], f);
    return values;
}

std::shared_ptr<const InverseTransform> shared_inverse_transform(const IdealGas& gas, double reach,
                                                                 double last) {
    return cached(std::tuple{gas.key(), reach, last},
                  [&] { return InverseTransform(gas, reach, last); });
}

} // namespace jellium
