#include "theories/bwf.hpp"

#include "rings_and_exchange/exchange.hpp"
#include "rings_and_exchange/ring.hpp"

namespace jellium {
namespace {

constexpr std::array<size_t, 7> bwf_orders{10, 14, 20, 28, 40, 56, 80};

} // namespace

Report solve_bwf(const Gas& gas, Denominators denominators, const Request& request) {
    // The exchange energy is never much larger than the whole.
    const bool rough = !request.order && request.rtol >= 20 * single_precision_error;
    const Precision precision = rough ? Precision::single : Precision::full;
    const auto energy = [&](size_t order) {
        return Estimate::sum_of({
            {"ring", ring_energy(gas, order, denominators, request.threads)},
            {"second_order_exchange",
             exchange_energy(gas, order, denominators, request.threads, precision)},
        });
    };
    Driver driver(request, gas);
    driver.converge_order(energy, bwf_orders,
                          rough ? request.rtol - 2 * single_precision_error : request.rtol);
    if (rough) driver.error += single_precision_error * driver.best.term("second_order_exchange");
    Report report = driver.report({});
    report.note("points", exchange_momenta(*driver.order).size());
    if (gas.rs > 1)
        report.warn(
            formatted("bwf is a high-density theory, and is not valid at rs = %g > 1", gas.rs));
    return report;
}

double solve_bwf_coefficient(double q_min, const Request& request) {
    const auto coefficient = [&](size_t order) {
        return Estimate::sum_of({{"f", fock_coefficient(q_min, order, request.threads)}});
    };
    Driver driver(request);
    driver.converge_order(coefficient, bwf_orders, request.rtol);
    return driver.best.energy;
}

} // namespace jellium
