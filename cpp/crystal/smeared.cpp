#include "crystal/smeared.hpp"

#include "support/bessel.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// J_n(x) / x^n in a plane, and j_n(x) / x^n in space, for n up to 3.
std::array<double, 4> reduced_waves(Space space, double x) {
    constexpr double largest_for_series = 4;
    const double d = space.dimension, square = x * x;
    std::array<double, 4> waves{};
    if (x < largest_for_series) {
        double first = 1;
        for (size_t n = 0; n < waves.size(); first /= d + 2 * double(n++))
            for (double term = first, m = 1; std::abs(term) > 1e-17 * first; ++m)
                waves[n] +=
                    std::exchange(term, -term * square / (2 * m * (d + 2 * (double(n) + m - 1))));
        return waves;
    }
    waves[0] = space.wave(x);
    waves[1] = space.plane() ? bessel_j(1, x) / x : (waves[0] - std::cos(x)) / square;
    for (size_t n = 2; n < waves.size(); ++n)
        waves[n] = ((d + 2 * double(n) - 4) * waves[n - 1] - waves[n - 2]) / square;
    return waves;
}

// Gauss and Hermite's rule, for the mean over a standard normal variable. Its nodes are the zeros
// of He_n, which Newton's method finds from the largest down.
Rule normal_rule(size_t count) {
    const auto hermite = [=](double x) { // He_n and He_{n-1}, each over the root of its norm
        double value = 1, below = 0;
        for (double n = 1; n <= double(count); ++n)
            below = std::exchange(value, (x * value - std::sqrt(n - 1) * below) / std::sqrt(n));
        return std::pair{value, below};
    };
    Rule rule;
    for (double x = 2 * std::sqrt(count); rule.size() < count; x -= 1e-2) {
        for (double step = 1; std::abs(step) > 1e-13; x -= step) {
            const auto [value, below] = hermite(x);
            const double found =
                sum(rule.size(), [&](size_t i) { return 1 / (x - rule.nodes[i]); });
            step = value / (std::sqrt(count) * below - value * found);
        }
        rule.append({Field{x}, Field{1 / (double(count) * square(hermite(x).second))}});
    }
    return rule;
}

} // namespace

double last_wavenumber(double variance) { return std::sqrt(2 * 24 / variance); }

// The panels close in on k = 0, where a far gate has its length.
Rule rule_in_k(Space space, double highest, double widest, size_t order) {
    constexpr double smallest_panel = 1e-4;
    Field edges = geometric_edges(smallest_panel, widest, 3);
    while (edges.back() < highest) edges.push_back(edges.back() + widest);
    Rule rule = composite(gauss_rule(order), end_to_end({Field{0.0}, edges}));
    for (size_t j = 0; j < rule.size(); ++j) rule.weights[j] *= space.k_shell(rule.nodes[j]);
    return rule;
}

SmearedInteraction::SmearedInteraction(Space space, const Function& v, double its_variance,
                                       double reach, size_t order)
    : variance(its_variance), space_(space) {
    // It varies over the Gaussian's width near the origin, and over its distance further out.
    const double fineness = 1.5 + 0.2 * double(order), width = std::sqrt(variance);
    Field r{0};
    while (r.back() < reach) r.push_back(r.back() + std::hypot(width, r.back() / 4) / fineness);

    constexpr double phase_per_panel = 16;
    const Rule rule = rule_in_k(space, last_wavenumber(variance), phase_per_panel / reach, 14);
    const Field transform = v(rule.nodes);
    std::array<Field, 4> values;
    values.fill(Field(r.size(), 0.0));
    for (size_t j = 0; j < rule.size(); ++j) {
        const double k = rule.nodes[j];
        const double weight = rule.weights[j] * transform[j] * std::exp(-variance * k * k / 2);
        checkpoint(10 * r.size());
        for (size_t i = 0; i < r.size(); ++i) {
            const auto waves = reduced_waves(space, k * r[i]);
            double factor = weight;
            for (size_t n = 0; n < values.size(); ++n, factor *= -k * k)
                values[n][i] += factor * waves[n];
        }
    }
    for (size_t n = 0; n < values.size(); ++n)
        (radial_[n] = Spline(r, values[n])).keep_polynomials();
}

Bond SmearedInteraction::averaged(Vector R, const Tensor& covariance, size_t points) const {
    const Tensor unit = unit_tensor(space_);
    const Tensor spread = Eigensystem(covariance - variance * unit, space_).with([](double left) {
        return std::sqrt(std::max(left, 0.0));
    });
    const Rule normal = normal_rule(points), third = space_.plane() ? Rule{{0.0}, {1.0}} : normal;
    std::vector<Vector> places;
    Field weights, distances;
    for (size_t n = 0; n < points * points * third.size(); ++n) {
        const size_t i = n % points, j = n / points % points, l = n / (points * points);
        places.push_back(R + spread * Vector{normal.nodes[i], normal.nodes[j], third.nodes[l]});
        weights.push_back(normal.weights[i] * normal.weights[j] * third.weights[l]);
        distances.push_back(length(places.back()));
    }

    // With F_n = (d / r dr)^n v, the derivatives are F_1 + F_2 r r, and F_2 (3 r) + F_3 r r r.
    const Field F0 = radial_[0](distances), F1 = radial_[1](distances), F2 = radial_[2](distances),
                F3 = radial_[3](distances);
    Bond bond{.energy = dot(weights, F0), .stiffness = dot(weights, F1) * unit};
    Vector linear{};
    for (size_t n = 0; n < places.size(); ++n) {
        bond.stiffness = bond.stiffness + weights[n] * F2[n] * outer(places[n], places[n]);
        linear = linear + weights[n] * F2[n] * places[n];
        add_multiple(bond.cubic, weights[n] * F3[n], cube(places[n]));
    }
    for (size_t a = 0; a < 3; ++a)
        bond.cubic[a] =
            bond.cubic[a] + linear[a] * unit + outer(unit[a], linear) + outer(linear, unit[a]);
    return bond;
}

} // namespace jellium
