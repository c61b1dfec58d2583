#include "theories/wu_feenberg.hpp"

#include <numeric>

#include "curves/pair.hpp"
#include "curves/structure.hpp"
#include "diagrams/fermion_curves.hpp"
#include "diagrams/three_body.hpp"
#include "jastrow/optimal_curves.hpp"
#include "support/points.hpp"
#include "theories/optimal.hpp"

namespace jellium {
namespace {

constexpr std::array<size_t, 7> exchange_orders{10, 16, 24, 36, 56, 84, 128};
constexpr size_t rough_exchange_order = exchange_orders[1];
// Of rtol. The quadrature has the rest.
constexpr double grid_share = 0.7;

struct Expansion {
    Estimate estimate;
    std::vector<double> legendre_terms;
};

Expansion expand(const Gas& gas, const Function& S, double boson_energy, size_t order) {
    std::vector<double> W;
    for (const double term : three_body_exchange(S, order)) W.push_back(gas.rydbergs() * term);
    Estimate estimate = Estimate::sum_of({
        {"boson", boson_energy},
        {"two_body_exchange", gas.rydbergs() * two_body_exchange(S, order)},
        {"three_body_exchange", std::accumulate(W.begin(), W.end(), 0.0)},
    });
    estimate.energy -= gas.exchange_energy();
    return {std::move(estimate), std::move(W)};
}

// Only k < 2 is needed. The samples up to 3 keep the end of the spline away from that.
GivenBosons bosons_of(const Optimum& optimum) {
    const Grid& grid = optimum.tables->grid;
    const size_t used = grid.points_below(3) + Spline::order;
    return {interpolated_structure(optimum.gas, at_most(used, grid.k), at_most(used, optimum.S), 2),
            3, correlation_energy(optimum.gas, optimum.energy).energy, 0};
}

// There are none if a table ends before S has reached 1, since that leaves g undetermined. S is
// tabulated now, as a user's function may change later.
Curves given_curves(const Gas& gas, const GivenBosons& given) {
    const double end = std::min(given.known_up_to, farthest_wavenumber);
    const double last = std::isfinite(given.known_up_to) ? given.known_up_to : end;
    if (end < 3 || std::abs(value_at(given.S, last) - 1) > 0.01) return {};
    const Gas bosons(gas.rs, IdealGas(INFINITY));
    return curves_of_structure(bosons, LazyTable(structure_table(bosons, given.S, end, 0)));
}

Report expand_about(Driver& driver, const Gas& gas, const GivenBosons& bosons, Curves curves) {
    Expansion last;
    const auto energy = [&](size_t order) {
        last = expand(gas, bosons.S, bosons.energy, order);
        return last.estimate;
    };
    const double rtol = driver.request.rtol;
    driver.converge_order(energy, exchange_orders, (1 - grid_share) * rtol, bosons.noise / 10);
    driver.error += bosons.noise;

    Report report =
        driver.report(curves.empty() ? Curves() : fermion_curves(gas, std::move(curves)));
    report.note("legendre_terms", last.legendre_terms);
    if (bosons.noise > rtol * driver.best.magnitude()) {
        const std::string effect = formatted(
            "it makes the energy uncertain by %.0e Ry, which the error includes", bosons.noise);
        report.warn(noise_warning("S", effect, "Only better data will help"));
    }
    return report;
}

} // namespace

double effect_of_noise(const Gas& gas, const Function& S, In k, const std::vector<Field>& shifts) {
    Field energies;
    for (const Field& shift : shifts) {
        const auto moved = [&](In at) { // by straight lines between the shifts
            Field values = S(at);
            for (size_t j = 0; j < at.size(); ++j) {
                const size_t i = std::clamp<size_t>(count_below(k, at[j]), 1, k.size() - 1);
                const double t = std::clamp((at[j] - k[i - 1]) / (k[i] - k[i - 1]), 0.0, 1.0);
                values[j] += std::lerp(shift[i - 1], shift[i], t);
            }
            return values;
        };
        energies.push_back(expand(gas, moved, 0, rough_exchange_order).estimate.energy);
    }
    return 3 * std::sqrt(variance(energies));
}

Report solve_wu_feenberg(const Gas& gas, const Request& request) {
    const auto rough_energy = [&](const Optimum& optimum) {
        const GivenBosons bosons = bosons_of(optimum);
        return expand(gas, bosons.S, bosons.energy, rough_exchange_order).estimate;
    };
    Driver driver(request, gas);
    const auto optimum = converge_optimum(
        driver, Gas(gas.rs, IdealGas(INFINITY)),
        {.purpose = Purpose::wu_feenberg, .share = grid_share, .estimate = rough_energy});
    return expand_about(driver, gas, bosons_of(*optimum), optimal_curves(*optimum));
}

Report solve_wu_feenberg(const Gas& gas, const GivenBosons& bosons, const Request& request) {
    Driver driver(request, gas);
    return expand_about(driver, gas, bosons, given_curves(gas, bosons));
}

} // namespace jellium
