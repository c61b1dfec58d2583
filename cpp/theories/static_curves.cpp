#include "theories/static_curves.hpp"

#include "rings_and_exchange/lindhard.hpp"
#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// The tables start and end this many times beyond the gas's own wavenumbers.
constexpr double below_smallest = 1e-8, above_largest = 1e3;
// Their step in ln k is finest at the peak of S, and widens away from it.
constexpr double finest_log_step = 0.015, widest_log_step = 0.15;
// chi has a square root or a logarithm at each 2 k_F. So the step is at most this share of the gap
// to one, and the samples come this near. A spline of degree 7 needs a share below 0.18.
constexpr double share_of_gap = 0.14, least_gap = 1e-10;
// v dies away if its shape falls more steeply than k to this power.
constexpr double steepest_shape = -4.5;
// A pole that this relative change of f would remove is too near the numerical error of f to tell.
// It leaves the response at other wavenumbers standing.
constexpr double marginal_pole = 0.005;
// Relative to Monte Carlo, in the best of our theories. See docs/response.md.
constexpr double error_of_G = 0.07;
constexpr size_t tail_samples = 2;

// Two that all but coincide count as one.
Field distinct_kinks(const IdealGas& ideal) {
    Field kinks = ideal.kinks();
    if (kinks.size() > 1 && kinks[1] - kinks[0] < 100 * least_gap) kinks.erase(kinks.begin());
    return kinks;
}

// The power of k with which the shape ends. It is minus infinity if none falls as fast.
double final_power(const Interaction& v) {
    if (v.contact > 0) return 0;
    const double large_k = 1e12 * v.mu, shape = v.shape(large_k);
    if (!(shape > 1e-200)) return -INFINITY;
    const double power = std::log2(v.shape(2 * large_k) / shape);
    return std::abs(power - std::round(power)) < 1e-9 ? std::round(power) : power;
}

// That with which 1/v starts.
double first_power(const Interaction& v) { return v.space.dimension - 1 - v.power; }

// Without the samples that only give the tail.
CurveTable static_table(const Gas& gas, Field k, Field values, CurveForm form) {
    k.resize(k.size() - tail_samples);
    values.resize(k.size());
    for (size_t j = 0; j < k.size(); ++j) {
        values[j] /= raised(k[j], form.power);
        if (form.reciprocal) values[j] = 1 / values[j];
    }
    form.breaks = usable_breaks(k, distinct_kinks(gas.ideal), 1);
    return {std::move(k), std::move(values), std::move(form)};
}

// k^lead (a + b/k + c/k^2), through the last three samples.
Tail static_tail(In k, In values, double lead) {
    const size_t last = k.size() - 1 - tail_samples;
    const auto reduced = [=](size_t j) { return values[j] / raised(k[j], lead); };
    Tail tail = tail_through(k[last], {reduced(last), reduced(last + 1), reduced(last + 2)});
    tail.lead = lead;
    return tail;
}

} // namespace

Field static_wavenumbers(const Gas& gas) {
    const Field kinks = distinct_kinks(gas.ideal);
    const double peak = gas.ideal.last_feature(), end = above_largest * gas.last_wavenumber();
    Field k{below_smallest * gas.panel_edges(2, 2)[1]};
    while (k.back() < end) {
        const double at = k.back();
        double step = at * std::min(finest_log_step * (1 + 2 * std::abs(std::log(at / peak))),
                                    widest_log_step);
        for (const double kink : kinks) step = std::min(step, share_of_gap * std::abs(at - kink));
        const auto next = std::ranges::upper_bound(kinks, at);
        if (next != kinks.end() && *next - at < least_gap * *next)
            k.insert(k.end(), {*next, *next * (1 + least_gap)});
        else
            k.push_back(at + step);
    }
    k.insert(k.end(), {2 * k.back(), 4 * k.back()});
    return k;
}

std::optional<std::string> why_no_local_field(const Interaction& v) {
    const double small_k = 1e-12 * v.lowest;
    const bool at_small_k = !(v(small_k) > 0.75 * v(2 * small_k));
    if (!at_small_k && final_power(v) > steepest_shape) return {};
    return formatted("v(k) dies away at %s k, so G = -f_xc / v grows without bound and means "
                     "nothing. Use response(k), which holds for every interaction",
                     at_small_k ? "small" : "large");
}

CurveTable local_field_table(const Gas& gas, In f) {
    const Field k = static_wavenumbers(gas), v = gas.v(k);
    const Field G =
        tabulate(k.size(), [&](size_t j) { return -f[j] / (gas.ideal.density * v[j]); });
    const double lead = gas.ideal.space.dimension - 1 - final_power(gas.v);
    return static_table(gas, k, G, {.tail = static_tail(k, G, lead), .power = first_power(gas.v)});
}

CurveTable response_table(const Gas& gas, In f) {
    const Field k = static_wavenumbers(gas), v = gas.v(k);
    const double rho = gas.ideal.density;
    Field response(k.size());
    for (size_t j = 0; j < k.size(); ++j) {
        const double stiffness = 1 / static_response(gas.ideal, k[j]) + rho * v[j] + f[j];
        if (!(stiffness > marginal_pole * std::min(f[j], 0.0)))
            throw NotConverged(formatted(
                "the static response has passed through a pole near k = %.2f k_F: in this theory "
                "the uniform fluid is unstable against a density wave. Try a smaller rs",
                k[j]));
        response[j] = -rho / (stiffness * gas.rydbergs());
    }
    return static_table(gas, k, response,
                        {.tail = static_tail(k, response, -2),
                         .power = std::max(first_power(gas.v), 0.0),
                         .reciprocal = true});
}

std::optional<std::string> near_pole_warning(const Gas& gas, In k, In response) {
    const double rho = gas.ideal.density;
    Field too_near;
    for (size_t j = 0; j < k.size(); ++j) {
        if (std::isinf(response[j]))
            return "the response diverges at some k: the gas is about to form a density wave";
        if (response[j] == 0) continue;
        const double at = std::max(k[j], below_smallest);
        const double stiffness = -rho / (response[j] * gas.rydbergs());
        const double f = stiffness - 1 / static_response(gas.ideal, at) - rho * gas.v(at);
        if (stiffness > 1.5 * (stiffness - error_of_G * std::abs(f))) too_near.push_back(k[j]);
    }
    if (too_near.empty()) return {};
    const auto [first, last] = std::ranges::minmax(too_near);
    const std::string where =
        first == last ? formatted("%.3g", first) : formatted("%.3g to %.3g", first, last);
    return formatted("the response at k = %s k_F is near a pole, and is not reliable: an error of "
                     "%.0f%% in G would move it by more than half",
                     where.c_str(), 100 * error_of_G);
}

Curve response_curve(const Gas& gas, const LazyTable& G) {
    const LazyTable table([gas, G] {
        const Field k = static_wavenumbers(gas), v = gas.v(k);
        Field f = (*G)(k);
        for (size_t j = 0; j < k.size(); ++j) f[j] *= -gas.ideal.density * v[j];
        return response_table(gas, f);
    });
    return {.quantity = &quantities::response, .table = table, .from_gas = true};
}

} // namespace jellium
