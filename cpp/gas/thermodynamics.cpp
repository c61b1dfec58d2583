#include "gas/thermodynamics.hpp"

#include "interpolation/chebyshev.hpp"

namespace jellium {
namespace {

// In ln rs: the margin on each side of a run. These nodes give 1e-7, and a series whose last term
// is larger than that has not converged. One of the fewest nodes is too short to judge.
constexpr double run_margin = 0.06, run_nodes_per_e_fold = 4, converged = 1e-7;
constexpr size_t fewest_run_nodes = 5;
// In ln rs: the widest run, and the widest gap within one.
constexpr double widest_run = 1.6, widest_gap = 0.5;

Range with_margins(Range run) {
    return {std::log(run.lowest) - run_margin, std::log(run.highest) + run_margin};
}

} // namespace

// A stretch without a wide gap is cut into runs of equal width.
std::vector<size_t> run_lengths(In radii) {
    const Field x = tabulate(radii.size(), [&](size_t i) { return std::log(radii[i]); });
    std::vector<size_t> lengths;
    for (size_t first = 0, end = 1; first < x.size(); first = end++) {
        while (end < x.size() && x[end] - x[end - 1] <= widest_gap) ++end;
        const double width = x[end - 1] - x[first] + 1e-9;
        const auto run_of = [&](size_t i) {
            return int((x[i] - x[first]) / width * std::ceil(width / widest_run));
        };
        for (size_t i = first; i < end; ++i) {
            if (i == first || run_of(i) != run_of(i - 1)) lengths.push_back(0);
            ++lengths.back();
        }
    }
    return lengths;
}

Field interpolation_radii(Range run) {
    const auto more = size_t(std::ceil(run_nodes_per_e_fold * std::log(run.highest / run.lowest)));
    const auto [low, high] = with_margins(run);
    Field radii = Chebyshev::nodes(low, high, fewest_run_nodes + more, Chebyshev::Nodes::inner);
    for (double& rs : radii) rs = std::exp(rs);
    return radii;
}

// What is interpolated is the correlation energy, and rs times the exchange energy, which is
// constant for the Coulomb gas.
std::vector<Thermodynamics> thermodynamics(In radii, const std::vector<Gas>& solved,
                                           In correlation) {
    const size_t count = solved.size();
    const auto [low, high] = with_margins({radii.front(), radii.back()});
    const Field x = tabulate(count, [&](size_t i) { return std::log(solved[i].rs); });
    const Chebyshev correlation_at(low, high, x, correlation);
    const Chebyshev exchange_at(low, high, x, tabulate(count, [&](size_t i) {
                                    return solved[i].rs * solved[i].exchange_energy();
                                }));
    if (count > fewest_run_nodes + 1 &&
        correlation_at.last_term() > converged * correlation_at.largest_term())
        return {};

    const Gas& first = solved.front();
    const double d = first.ideal.space.dimension;
    std::vector<Thermodynamics> found;
    for (const double rs : radii) {
        const Jet own = correlation_at(std::log(rs)), X = exchange_at(std::log(rs));
        const Jet exchange =
            1 / rs * Jet{X.value, X.first - X.value, X.second - 2 * X.first + X.value};
        const Jet kinetic = first.kinetic_energy() * square(first.rs / rs) * Jet{1, -2, 4};
        const Jet total = kinetic + exchange + own;
        const double n = d / (first.ideal.space.shell(rs) * rs);
        found.push_back({.pressure = -n * total.first / d,
                         .compressibility = d * d / (n * (total.second - d * total.first)),
                         .correlation_shift = -own.first / d,
                         .chemical_shift = -total.first / d});
    }
    return found;
}

} // namespace jellium
