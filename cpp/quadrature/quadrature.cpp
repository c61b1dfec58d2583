#include "quadrature/quadrature.hpp"

#include <algorithm>

#include "support/exponential.hpp"
#include "support/lazy.hpp"

namespace jellium {

// Newton's method on all the roots of P_n at once.
static Rule new_gauss_rule(size_t order) {
    const double n = double(order);
    Field x =
        tabulate(order, [=](size_t i) { return -std::cos(pi * (int(i) + 0.75) / (n + 0.5)); });
    Field slope(order), p(order), previous(order);
    for (int step = 0; step < 5; ++step) {
        each(order, [&](size_t i) { p[i] = 1, previous[i] = 0; });
        for (double l = 0; l < n; ++l)
            each(order, [&, a = (2 * l + 1) / (l + 1), b = l / (l + 1)](size_t i) {
                previous[i] = std::exchange(p[i], a * x[i] * p[i] - b * previous[i]);
            });
        each(order, [&, n](size_t i) {
            slope[i] = n * (previous[i] - x[i] * p[i]) / (1 - x[i] * x[i]);
            x[i] -= p[i] / slope[i];
        });
    }
    return {tabulate(order, [&](size_t i) { return (1 + x[i]) / 2; }),
            tabulate(order, [&](size_t i) { return 1 / ((1 - x[i] * x[i]) * square(slope[i])); })};
}

Rule gauss_rule(size_t order) {
    constexpr size_t kept = 64;
    static const auto& known = *new std::vector<Lazy<Rule>>([] {
        std::vector<Lazy<Rule>> rules;
        for (size_t n = 0; n < kept; ++n) rules.emplace_back([n] { return new_gauss_rule(n); });
        return rules;
    }());
    return order < kept ? *known[order] : new_gauss_rule(order);
}

Rule clustered_rule(size_t order, int power) {
    Rule rule = gauss_rule(order);
    for (size_t i = 0; i < order; ++i) {
        const double t = rule.nodes[i];
        double slope = 1;
        for (int p = 1; p < power; ++p) slope *= t;
        rule.nodes[i] = t * slope;
        rule.weights[i] *= power * slope;
    }
    return rule;
}

Rule crowded_to_ends(Rule rule) {
    for (size_t i = 0; i < rule.size(); ++i) {
        const double t = rule.nodes[i];
        rule.nodes[i] = t * t * (3 - 2 * t);
        rule.weights[i] *= 6 * t * (1 - t);
    }
    return rule;
}

Rule stretched(const Rule& rule, double start, double end) {
    const double width = end - start;
    return {tabulate(rule.size(), [&](size_t i) { return start + width * rule.nodes[i]; }),
            tabulate(rule.size(), [&](size_t i) { return std::abs(width) * rule.weights[i]; })};
}

Rule beyond(const Rule& rule, double start) {
    Rule outer;
    for (size_t i = rule.size(); i-- > 0;) {
        outer.nodes.push_back(start / rule.nodes[i]);
        outer.weights.push_back(start * rule.weights[i] / square(rule.nodes[i]));
    }
    return outer;
}

Rule reversed(Rule rule) {
    std::ranges::reverse(rule.nodes);
    std::ranges::reverse(rule.weights);
    return rule;
}

void Rule::append(const Rule& more) {
    nodes.insert(nodes.end(), more.nodes.begin(), more.nodes.end());
    weights.insert(weights.end(), more.weights.begin(), more.weights.end());
}

Rule joined(std::initializer_list<Rule> parts) {
    Rule whole;
    for (const Rule& part : parts) whole.append(part);
    return whole;
}

Rule composite(const Rule& rule, In edges) {
    const size_t n = rule.size(), panels = edges.size() - 1;
    Rule whole{Field(panels * n), Field(panels * n)};
    for (size_t p = 0; p < panels; ++p)
        each(n, [&, p, start = edges[p], width = edges[p + 1] - edges[p]](size_t i) {
            whole.nodes[p * n + i] = start + width * rule.nodes[i];
            whole.weights[p * n + i] = width * rule.weights[i];
        });
    return whole;
}

Rule to_infinity(const Rule& rule, In edges) {
    return joined({composite(rule, edges), beyond(rule, edges.back())});
}

Rule frequency_rule(double low, double high, double step) {
    const double first = -std::ceil(3.2 / step), last = std::log(1e4 * high / low) / step;
    const auto count = size_t(std::ceil(last) - first);
    Rule rule{Field(count), Field(count)};
    each(count, [&, first, low, step](size_t i) {
        const double x = (first + int(i)) * step, squeeze = exponential(-x);
        rule.nodes[i] = low * exponential(x - squeeze);
        rule.weights[i] = step * rule.nodes[i] * (1 + squeeze);
    });
    return rule;
}

} // namespace jellium
