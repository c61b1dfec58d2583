#include "theories/bwf.hpp"

#include "rings_and_exchange/ring.hpp"

namespace jellium {
namespace {

constexpr std::array<size_t, 7> bwf_orders{10, 14, 20, 28, 40, 56, 80};

// Refines a sum of terms, one of which is "second_order_exchange". That term is never much larger
// than the whole, so it may be in single precision unless rtol is tight.
void converge_with_exchange(Driver& driver,
                            const std::function<Estimate(size_t, Precision)>& energy,
                            const Axis& axis) {
    const double rtol = driver.request.rtol;
    const bool rough = !driver.request.order && rtol >= 20 * single_precision_error;
    const Precision precision = rough ? Precision::single : Precision::full;
    driver.converge_order([&](size_t order) { return energy(order, precision); }, bwf_orders,
                          rough ? rtol - 2 * single_precision_error : rtol, 0, axis);
    if (rough) driver.error += single_precision_error * driver.best.term("second_order_exchange");
}

} // namespace

Report solve_exchange(const ExchangeModel& model, bool has_kink, const Request& request) {
    const auto energy = [&](size_t order, Precision precision) {
        return Estimate::sum_of(
            {{"second_order_exchange", exchange_energy(model, order, request.threads, precision)}});
    };
    Driver driver(request);
    converge_with_exchange(driver, energy, has_kink ? rough_integrand : users_integrand);
    return driver.report({});
}

Report solve_bwf(const Gas& gas, Denominators denominators, const Request& request) {
    const ExchangeModel model{.self_energy = self_energy(gas, denominators)};
    const auto energy = [&](size_t order, Precision precision) {
        return Estimate::sum_of({
            {"ring", ring_energy(gas, order, denominators, request.threads)},
            {"second_order_exchange", exchange_energy(model, order, request.threads, precision)},
        });
    };
    Driver driver(request, gas);
    converge_with_exchange(driver, energy, smooth_integrand);
    Report report = driver.report({});
    report.note("points", exchange_momenta(*driver.order).size());
    if (gas.rs > 1)
        report.warn(
            "low_density",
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
