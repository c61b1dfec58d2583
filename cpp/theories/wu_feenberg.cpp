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

// In the Fermi energy.
struct Series {
    Series(In structure, size_t order)
        : two_body(two_body_exchange(structure)),
          legendre_terms(three_body_terms(structure, order)),
          three_body(std::accumulate(legendre_terms.begin(), legendre_terms.end(), 0.0)) {}

    std::vector<double> terms_times(double unit) const {
        std::vector<double> terms;
        for (const double term : legendre_terms) terms.push_back(unit * term);
        return terms;
    }

    double two_body;
    Field legendre_terms;
    double three_body;
};

Estimate electron_energy(const Gas& gas, double boson_energy, const Series& series) {
    Estimate estimate = Estimate::sum_of({
        {"boson", boson_energy},
        {"two_body_exchange", gas.rydbergs() * series.two_body},
        {"three_body_exchange", gas.rydbergs() * series.three_body},
    });
    estimate.energy -= gas.exchange_energy();
    return estimate;
}

Estimate rough_electron_energy(const Gas& gas, double boson_energy, const Function& S) {
    return electron_energy(gas, boson_energy,
                           Series(S(sphere_wavenumbers()), rough_exchange_order));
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
    const Field structure = bosons.S(sphere_wavenumbers());
    std::optional<Series> last;
    const auto energy = [&](size_t order) {
        return electron_energy(gas, bosons.energy, last.emplace(structure, order));
    };
    const double rtol = driver.request.rtol;
    driver.converge_order(energy, exchange_orders, (1 - grid_share) * rtol, bosons.noise / 10);
    driver.error += bosons.noise;

    Report report =
        driver.report(curves.empty() ? Curves() : fermion_curves(gas, std::move(curves)));
    report.note("legendre_terms", last->terms_times(gas.rydbergs()));
    if (bosons.noise > rtol * driver.best.magnitude()) {
        const std::string effect = formatted(
            "it makes the energy uncertain by %.0e Ry, which the error includes", bosons.noise);
        report.warn("noisy_table", noise_warning("S", effect, "Only better data will help"));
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
        energies.push_back(rough_electron_energy(gas, 0, moved).energy);
    }
    return 3 * std::sqrt(variance(energies));
}

Report wu_feenberg_integrals(In structure, double uncertainty, const Request& request) {
    // The samples of a smooth S leave far less error than this.
    constexpr double of_a_kink = 1e-10;
    const double from_sampling = sampling_error(structure);
    uncertainty += from_sampling;
    std::optional<Series> last;
    const auto integrals = [&](size_t order) {
        last.emplace(structure, order);
        return Estimate::sum_of({{"two_body", last->two_body}, {"three_body", last->three_body}});
    };
    Driver driver(request);
    driver.converge_order(integrals, exchange_orders, request.rtol / 2, uncertainty,
                          from_sampling > of_a_kink ? rough_integrand : users_integrand);
    driver.error += uncertainty;
    Report report = driver.report({});
    report.note("legendre_terms", last->terms_times(1));
    if (driver.error > request.rtol * driver.best.magnitude())
        report.warn("noisy_table",
                    formatted("S, not rtol, limits the result: it is too coarse, noisy or abrupt "
                              "for an error below %.0e. The error includes that",
                              driver.error));
    return report;
}

double uncertainty_of_table(In structure, const std::array<In, 2>& through_halves, In k, In noise) {
    const Series whole(structure, rough_exchange_order);
    double coarseness = 0;
    for (const In through_half : through_halves) {
        const Series half(through_half, rough_exchange_order);
        coarseness = std::max(coarseness, std::abs(half.two_body - whole.two_body) +
                                              std::abs(half.three_body - whole.three_body));
    }
    const double variance =
        sum(count_below(k, 2), [=](size_t i) { return square(noise[i] * step_at(k, i)); });
    return coarseness + 3 * sensitivity_to(structure) * std::sqrt(variance);
}

Report solve_wu_feenberg(const Gas& gas, const Request& request) {
    const auto rough_energy = [&](const Optimum& optimum) {
        const GivenBosons bosons = bosons_of(optimum);
        return rough_electron_energy(gas, bosons.energy, bosons.S);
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
