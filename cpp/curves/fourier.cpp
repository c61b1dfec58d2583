#include "curves/fourier.hpp"

#include "quadrature/taper.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// A panel of so many nodes resolves so long a phase.
constexpr size_t order = 16;
constexpr double panel_phase = 20;
// In mean spacings: the first panel's end, and how far u may have Friedel's oscillation.
constexpr double first_edge = 0.02, oscillating = 260;
// Past this phase, a kink of u adds too little to be worth following.
constexpr double farthest_kink_phase = 2e4;

// The taper's phase is this times r. It starts past the oscillations and kinks that the wave feels.
double taper_rate(const CurveTable& u, double k, const IdealGas& gas) {
    double rate = std::max(k - gas.last_feature(), taper_middle * gas.scale / oscillating);
    for (const double kink : u.form.breaks)
        if (k * kink < farthest_kink_phase) rate = std::min(rate, 1 / kink);
    return std::min(rate, k);
}

// The panels double in width, as far as the wave lets them.
Field panel_edges(const CurveTable& u, double k, double end, const IdealGas& gas) {
    Field edges{0, std::min(first_edge / gas.scale, panel_phase / k)};
    while (edges.back() < end) {
        const double r = edges.back(), own = r * gas.scale < oscillating ? gas.last_feature() : 0;
        edges.push_back(r + std::min(r, panel_phase / (k + own)));
    }
    for (const double kink : u.form.breaks)
        if (kink < end) edges.insert(std::ranges::lower_bound(edges, kink), kink);
    return edges;
}

// A constant has no transform at k > 0, so at large k, u(0) is taken off to keep the digits.
double transform_at(const CurveTable& u, double k, const IdealGas& gas, const Rule& gauss) {
    const double rate = taper_rate(u, k, gas);
    const Rule rule = composite(gauss, panel_edges(u, k, taper_end / rate, gas));
    checkpoint(20 * rule.size());
    const Field values = u(rule.nodes);
    const double constant = k > 2 * gas.last_feature() ? u(Field{0.0})[0] : 0;
    double total = 0;
    for (size_t i = 0; i < rule.size(); ++i) {
        const double r = rule.nodes[i];
        total += rule.weights[i] * (gas.space.shell(r) * (values[i] - constant)) *
                 gas.space.wave(k * r) * taper(rate * r);
    }
    return total;
}

// The first term of the tail that is too slow to integrate, or zero.
double slow_tail(const Tail& tail, int dimension) {
    for (size_t n = 0; n < tail.terms.size() && double(n) * tail.step < dimension; ++n)
        if (tail.terms[n] != 0) return tail.terms[n];
    return 0;
}

} // namespace

Field jastrow_transform(const CurveTable& u, In k, const IdealGas& gas) {
    const Rule gauss = gauss_rule(order);
    const double slow = slow_tail(u.form.tail, gas.space.dimension);
    Field phi(k.size());
    for (size_t j = 0; j < k.size(); ++j) {
        if (k[j] == 0 && slow != 0)
            phi[j] = std::copysign(INFINITY, slow);
        else
            phi[j] =
                std::isinf(k[j]) ? 0 : transform_at(u, std::clamp(k[j], 1e-100, 1e30), gas, gauss);
    }
    return phi;
}

} // namespace jellium
