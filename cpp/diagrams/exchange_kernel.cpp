#include "diagrams/exchange_kernel.hpp"

#include <algorithm>
#include <array>

#include "diagrams/exchange_geometry.hpp"
#include "support/cache.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// X changes shape at q = 1, sqrt(2), 2 and 4. The last panel runs on to infinity.
constexpr std::array edges{0.0, 0.01, 0.04, 0.12, 0.3,  0.6, 1.0, std::numbers::sqrt2,
                           2.0, 2.7,  4.0,  8.0,  20.0, 60.0};

size_t panel_of(double q) { return size_t(std::ranges::upper_bound(edges, q) - edges.begin()) - 1; }

// From -1 to 1 across the panel, and its derivative.
std::pair<double, double> place_in(size_t panel, double q) {
    if (panel + 1 == edges.size()) return {1 - 2 * edges.back() / q, 2 * edges.back() / (q * q)};
    const double slope = 2 / (edges[panel + 1] - edges[panel]);
    return {(q - edges[panel]) * slope - 1, slope};
}

} // namespace

Rule ExchangeKernel::out_to_infinity(In stops) const {
    return joined({composite(piece_, stops), beyond(gauss_rule(order_ + 3), stops.back())});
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

// In two dimensions X has half-integer powers at the ends of its pieces, so the nodes crowd to
// both.
ExchangeKernel::ExchangeKernel(Space space, size_t order)
    : space_(space), order_(order), size_(order * edges.size()),
      piece_(space.has_branch_points() ? crowded_to_ends(gauss_rule(order + 4))
                                       : gauss_rule(order + 3)),
      matrix_(size_ * size_, 0.0) {
    const Rule outer = out_to_infinity(edges);
    Field across(size_), along(size_);
    for (size_t i = 0; i < outer.size(); ++i) {
        const double q = outer.nodes[i];
        Field stops(edges.begin(), edges.end());
        stops.insert(stops.end(), {2 - q, std::sqrt(std::max(0.0, 4 - q * q))});
        const Rule inner = composite(piece_, cut(std::max(0.0, q - 2), q, stops));
        checkpoint(100 * inner.size() * order);
        std::ranges::fill(across, 0.0);
        for (size_t j = 0; j < inner.size(); ++j) {
            const double p = inner.nodes[j];
            add_basis(p,
                      inner.weights[j] * exchange_geometry(space, q, p, piece_) / bounding(q * p),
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
        Field stops = gas.panel_edges(gas.last_wavenumber(), 3);
        for (double& stop : stops) stop /= sea.k;
        const double highest = std::max(stops.back(), edges.back());
        stops.insert(stops.end(), edges.begin(), edges.end());
        const Rule rule = out_to_infinity(cut(0, highest, stops));
        const Field values =
            W(tabulate(rule.size(), [&](size_t i) { return sea.k * rule.nodes[i]; }));

        Field c(size_, 0.0);
        for (size_t i = 0; i < rule.size(); ++i) {
            const double q = rule.nodes[i];
            add_basis(
                q, rule.weights[i] * place_in(panel_of(q), q).second * bounding(q) * values[i], c);
        }
        for (size_t a = 0; a < size_; ++a) c[a] *= double(a % order_) + 0.5;
        double form = 0;
        for (size_t a = 0; a < size_; ++a) form += c[a] * dot(row(matrix_, a, size_), c);
        total += sea.share / sea.fraction * std::pow(sea.k, 3 * space_.dimension - 2) * form;
    }
    return total / std::pow(gas.ideal.density, 3);
}

std::shared_ptr<const ExchangeKernel> shared_exchange_kernel(Space space, size_t order) {
    return cached(std::pair{space.dimension, order}, [=] { return ExchangeKernel(space, order); });
}

double exchange_energy(const FluidInK& fluid, size_t order) {
    if (!fluid.gas.fermions()) return 0;
    const auto W = [&](In k) { return fluid.at(k, FluidInK::With::interaction).W; };
    return shared_exchange_kernel(fluid.gas.ideal.space, order + 1)->energy(fluid.gas, W);
}

} // namespace jellium
