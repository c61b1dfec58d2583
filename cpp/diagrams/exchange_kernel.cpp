#include "diagrams/exchange_kernel.hpp"

#include <algorithm>
#include <array>

#include "support/arctangent.hpp"
#include "support/cache.hpp"

namespace jellium {
namespace {

// X changes shape at q = 1, sqrt(2), 2 and 4. The last panel runs on to infinity.
constexpr std::array edges{0.0, 0.01, 0.04, 0.12, 0.3,  0.6, 1.0, std::numbers::sqrt2,
                           2.0, 2.7,  4.0,  8.0,  20.0, 60.0};

// The volume that two unit spheres share when their centres are d apart.
[[gnu::always_inline]] inline double lens(double d) {
    return d < 2 ? pi / 12 * (4 + d) * square(2 - d) : 0;
}

// The same for three, at the corners of a triangle with the sides a, b and c. `sine2` is the
// squared sine between a and b. It follows from the tetrahedron of the centres and a point on all
// three spheres, whose volume is w / 24. With no such point, w = 0 gives a lens or nothing.
[[gnu::always_inline]] inline double triple_overlap(double a, double b, double c, double sine2) {
    const double room = 4 * sine2 - c * c, w = 2 * a * b * std::sqrt(room > 0 ? room : 0);
    const double squares = a * a + b * b + c * c;
    const auto wedge = [=](double side) __attribute__((always_inline)) {
        return arctangent(w, side * (squares - 2 * side * side)) * side * (1 - side * side / 12);
    };
    const double volume =
        w / 12 + 4.0 / 3 * (pi - arctangent(w, 16 - 2 * squares)) - wedge(a) - wedge(b) - wedge(c);
    return ((a < 2) & (b < 2) & (c < 2)) ? volume : 0;
}

// From `low` to `high`, by way of those `stops` that lie between.
Field cut(double low, double high, Field stops) {
    std::erase_if(stops,
                  [=](double x) { return !(x > low * (1 + 1e-9) && x < high * (1 - 1e-9)); });
    stops.insert(stops.end(), {low, high});
    std::ranges::sort(stops);
    return stops;
}

size_t panel_of(double q) { return size_t(std::ranges::upper_bound(edges, q) - edges.begin()) - 1; }

// From -1 to 1 across the panel, and its derivative.
std::pair<double, double> place_in(size_t panel, double q) {
    if (panel + 1 == edges.size()) return {1 - 2 * edges.back() / q, 2 * edges.back() / (q * q)};
    const double slope = 2 / (edges[panel + 1] - edges[panel]);
    return {(q - edges[panel]) * slope - 1, slope};
}

} // namespace

double exchange_geometry(double q, double p, const Rule& rule) {
    // V has kinks where a diagonal is 2, and where three of the spheres meet in one point.
    const double diagonal = (q * q + p * p - 4) / (2 * q * p);
    const double root = std::sqrt(std::max(0.0, (1 - q * q / 4) * (1 - p * p / 4)));
    Field stops{-diagonal};
    if (q < 2) stops.insert(stops.end(), {root + q * p / 4, std::abs(root - q * p / 4)});
    // The lowest may lie near the pole of 1/c, so one more stop grades the panels towards it.
    stops = cut(std::max(diagonal, 0.0), 1, stops);
    stops.push_back(std::sqrt(stops[0] > 0 ? stops[0] : stops[1]));
    // In s = sqrt(1 - c), the integrand is smooth where the parallelogram closes.
    for (double& stop : stops) stop = std::sqrt(1 - stop);
    const Rule angles = composite(rule, cut(0, stops[0], stops));
    const double integral = sum(angles.size(), [&, q, p](size_t i) {
        const double s = angles.nodes[i], c = 1 - s * s, sine2 = s * s * (1 + c);
        const double shorter = std::sqrt(square(q - p) + 2 * q * p * s * s);
        const double longer = std::sqrt(q * q + p * p + 2 * q * p * c);
        const double volume =
            lens(shorter) - lens(longer) +
            2 * (triple_overlap(q, p, longer, sine2) - triple_overlap(q, p, shorter, sine2));
        return angles.weights[i] * 2 * s * volume / c;
    });
    return q * p * integral / std::pow(2 * pi, 7);
}

void ExchangeKernel::add_basis(double q, double weight, Out coefficients) const {
    const size_t panel = panel_of(q);
    const double x = place_in(panel, q).first;
    double p = 1, previous = 0;
    for (size_t m = 0; m < order_; ++m) {
        coefficients[panel * order_ + m] += weight * p;
        previous =
            std::exchange(p, (double(2 * m + 1) * x * p - double(m) * previous) / double(m + 1));
    }
}

// The basis describes q^2 W, which is bounded.
ExchangeKernel::ExchangeKernel(size_t order)
    : order_(order), size_(order * edges.size()), gauss_(gauss_rule(order + 3)),
      matrix_(size_ * size_, 0.0) {
    const Rule outer = to_infinity(gauss_, edges);
    Field across(size_), along(size_);
    for (size_t i = 0; i < outer.size(); ++i) {
        const double q = outer.nodes[i];
        Field stops(edges.begin(), edges.end());
        stops.insert(stops.end(), {2 - q, std::sqrt(std::max(0.0, 4 - q * q))});
        const Rule inner = composite(gauss_, cut(std::max(0.0, q - 2), q, stops));
        checkpoint(100 * inner.size() * order);
        std::ranges::fill(across, 0.0);
        for (size_t j = 0; j < inner.size(); ++j) {
            const double p = inner.nodes[j];
            add_basis(p, inner.weights[j] * exchange_geometry(q, p, gauss_) / square(q * p),
                      across);
        }
        std::ranges::fill(along, 0.0);
        add_basis(q, outer.weights[i], along);
        for (size_t a = panel_of(q) * order, end = a + order; a < end; ++a)
            each(size_, [&, a](size_t b) { matrix_[a * size_ + b] += along[a] * across[b]; });
    }
}

double ExchangeKernel::energy(const Gas& gas, const Function& W) const {
    double total = 0;
    for (const Sea& sea : gas.ideal.seas) {
        Field stops = gas.panel_edges(8 * std::max(gas.ideal.scale, gas.v.mu), 3);
        for (double& stop : stops) stop /= sea.k;
        const double highest = std::max(stops.back(), edges.back());
        stops.insert(stops.end(), edges.begin(), edges.end());
        const Rule rule = to_infinity(gauss_, cut(0, highest, stops));
        const Field values =
            W(tabulate(rule.size(), [&](size_t i) { return sea.k * rule.nodes[i]; }));

        Field c(size_, 0.0);
        for (size_t i = 0; i < rule.size(); ++i) {
            const double q = rule.nodes[i];
            add_basis(q, rule.weights[i] * place_in(panel_of(q), q).second * q * q * values[i], c);
        }
        for (size_t a = 0; a < size_; ++a) c[a] *= double(a % order_) + 0.5;
        double form = 0;
        for (size_t a = 0; a < size_; ++a)
            form += c[a] * sum(size_, [&, a](size_t b) { return matrix_[a * size_ + b] * c[b]; });
        total += sea.share / sea.fraction * std::pow(sea.k, 7) * form;
    }
    return total / std::pow(gas.ideal.density, 3);
}

std::shared_ptr<const ExchangeKernel> shared_exchange_kernel(size_t order) {
    static auto& cache = *new Cache<size_t, ExchangeKernel>(32);
    return cache.get(order, [=] { return ExchangeKernel(order); });
}

double exchange_energy(const Correlations& correlations, size_t order) {
    if (!correlations.gas.fermions()) return 0;
    const auto W = [&](In k) { return correlations.at(k).W; };
    return shared_exchange_kernel(order + 1)->energy(correlations.gas, W);
}

} // namespace jellium
