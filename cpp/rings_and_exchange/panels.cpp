#include "rings_and_exchange/panels.hpp"

#include <algorithm>

#include "support/interrupt.hpp"
#include "support/logarithm.hpp"

namespace jellium {
namespace {

[[gnu::always_inline]] inline double stls_kernel(double q, double p) {
    const double distance = std::abs(q - p) + 1e-300;
    const double logarithm = log_one_plus(2 * (q < p ? q : p) / distance);
    return -0.75 * p * p * (1 + (q - p) * (q + p) / (2 * q * p) * logarithm);
}

} // namespace

Panels::Panels(In edges, Rule gauss, Rule graded)
    : edges_(edges.begin(), edges.end()), gauss_(std::move(gauss)), graded_(std::move(graded)) {
    for (size_t panel = 0; panel < edges_.size(); ++panel) {
        for (size_t i = 0; i < gauss_.size(); ++i) {
            rule.nodes.push_back(momentum(panel, gauss_.nodes[i]));
            rule.weights.push_back(jacobian(panel, gauss_.nodes[i]) * gauss_.weights[i]);
        }
    }
    for (size_t i = 0; i < gauss_.size(); ++i) {
        const double t = gauss_.nodes[i];
        barycentric_.push_back((i % 2 ? -1 : 1) * std::sqrt(t * (1 - t) * gauss_.weights[i]));
    }
}

double Panels::momentum(size_t panel, double t) const {
    return is_tail(panel) ? edges_[panel] / t
                          : edges_[panel] + (edges_[panel + 1] - edges_[panel]) * t;
}

double Panels::jacobian(size_t panel, double t) const {
    return is_tail(panel) ? edges_[panel] / (t * t) : edges_[panel + 1] - edges_[panel];
}

// In the tail it is p^4 (S - 1) that is smooth.
void Panels::integrate_kink(size_t panel, double q, double kink, Out weights) const {
    const size_t n = gauss_.size();
    const auto decay = [&](double t) { return is_tail(panel) ? square(t * t) : 1; };
    Field basis(n);
    std::ranges::fill(weights, 0.0);
    for (const double side : {-kink, 1 - kink}) {
        for (size_t m = 0; side != 0 && m < graded_.size(); ++m) {
            const double t = kink + side * graded_.nodes[m];
            const double norm = sum(n, [&, t](size_t i) {
                return basis[i] = barycentric_[i] / (t - gauss_.nodes[i] + 1e-200);
            });
            const double factor = std::abs(side) * graded_.weights[m] * jacobian(panel, t) *
                                  decay(t) * stls_kernel(q, momentum(panel, t)) / norm;
            each(n, [&, factor](size_t i) { weights[i] += factor * basis[i]; });
        }
    }
    for (size_t i = 0; i < n; ++i) weights[i] /= decay(gauss_.nodes[i]);
}

void Panels::stls_weights(double q, Out weights) const {
    checkpoint(100 * rule.size());
    each(rule.size(),
         [&, q](size_t i) { weights[i] = rule.weights[i] * stls_kernel(q, rule.nodes[i]); });
    for (size_t panel = 0; panel < edges_.size(); ++panel) {
        const double t =
            is_tail(panel) ? edges_[panel] / q : (q - edges_[panel]) / jacobian(panel, 0);
        if (std::abs(t - 0.5) < 1)
            integrate_kink(panel, q, std::clamp(t, 0.0, 1.0), row(weights, panel, gauss_.size()));
    }
}

} // namespace jellium
