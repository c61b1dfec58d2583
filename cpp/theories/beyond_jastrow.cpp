#include "theories/beyond_jastrow.hpp"

#include "diagrams/continuum.hpp"
#include "diagrams/exchange_kernel.hpp"
#include "diagrams/triplets.hpp"
#include "diagrams/wheels.hpp"
#include "jastrow/optimal_curves.hpp"
#include "theories/optimal.hpp"

namespace jellium {
namespace {

// The lowest order shows how the terms change with the grid, as well as any other would.
constexpr size_t rough_order = 3;
constexpr std::array<size_t, 6> orders{4, 6, 9, 13, 19, 28};

Estimate five_terms(const Optimum& optimum, const Correlations& correlations, size_t order) {
    const double unit = optimum.gas.rydbergs();
    const Continuum continuum = continuum_terms(correlations, order);
    if (std::isnan(continuum.ring))
        throw NotConverged("the ring sum diverges: the fluid is unstable. Try a smaller rs");
    return Estimate::sum_of({
        {"jastrow", correlation_energy(optimum.gas, optimum.energy).energy},
        {"ring", unit * continuum.ring},
        {"second_order", unit * (continuum.direct + exchange_energy(correlations, order))},
        {"triplets", unit * triplet_energy(correlations, order)},
        {"elementary", unit * wheel_energy(correlations, order)},
    });
}

} // namespace

Report solve_beyond_jastrow(const Gas& gas, const Request& request) {
    constexpr double share = 0.5; // of rtol: one half for the grid, and one for the quadratures
    Driver driver(request, gas.rs);
    std::optional<Correlations> correlations;
    const auto rough_terms = [&](const Optimum& optimum) {
        return five_terms(optimum, correlations.emplace(optimum), rough_order);
    };
    const auto optimum = converge_optimum(
        driver, gas, {.purpose = Purpose::beyond_jastrow, .share = share, .estimate = rough_terms});
    driver.converge_order([&](size_t order) { return five_terms(*optimum, *correlations, order); },
                          orders, share * request.rtol);
    Report report = driver.report(optimal_curves(optimum));
    report.note("curves_of", std::string("kallio-piilo"));
    return report;
}

} // namespace jellium
