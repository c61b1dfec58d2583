#include "theories/wigner_crystal.hpp"

#include "crystal/cubic_term.hpp"
#include "periodic/cell.hpp"
#include "support/failure.hpp"

namespace jellium {
namespace {

constexpr std::array<size_t, 8> crystal_orders{4, 6, 9, 13, 19, 28, 42, 63};
// In space the cubic term costs as the sixth power of the order, so the last few are out of reach.
constexpr size_t orders_in_space = 5;
// The waves along each axis of the cubic term's mesh, for each unit of the order.
constexpr double plane_mesh = 3, space_mesh = 1.5;
// The Lindemann ratios of this theory where Monte Carlo finds that unpolarised electrons melt, in a
// plane and in space alike, and where bosons do. They set only a warning.
constexpr double melting_ratio = 0.276, boson_melting_ratio = 0.24;

} // namespace

Report solve_wigner_crystal(const Gas& gas, const std::string& lattice, const Request& request) {
    const Space space = gas.ideal.space;
    const Bravais bravais(lattice, space);
    const Function v = interaction_in_radii(gas);
    const double unit = 1 / square(gas.rs), at_rest = madelung_energy(bravais.lattice, v);

    Driver driver(request, gas);
    std::unique_ptr<Phonons> phonons;
    const auto energy = [&](size_t order) {
        phonons = std::make_unique<Phonons>(Phonons::solve(bravais, v, order, phonons.get()));
        const auto mesh = size_t(double(order) * (space.plane() ? plane_mesh : space_mesh));
        Estimate found = Estimate::sum_of({{"static", unit * at_rest},
                                           {"phonons", unit * (phonons->energy - at_rest)},
                                           {"cubic", unit * cubic_energy(*phonons, mesh)}});
        found.energy -= gas.hartree_fock_energy();
        return found;
    };
    const size_t count = space.plane() ? crystal_orders.size() : orders_in_space;
    const auto orders = std::span(crystal_orders).first(count);
    try {
        driver.converge_order(energy, orders, driver.request.rtol);
    } catch (const NoCrystal&) { // the first order is too coarse to rule out a soft crystal
        if (phonons || request.order) throw;
        driver.converge_order(energy, orders.subspan(1), driver.request.rtol);
    }

    Report report = driver.report({});
    const double ratio = phonons->lindemann_ratio();
    report.note("lattice", bravais.name);
    report.note("lindemann_ratio", ratio);
    report.note("iterations", phonons->iterations);
    for (const Quantity* quantity : quantities::all)
        report.remarks[quantity] =
            "a crystal has only energies here. For the curves of the fluid, use beyond-jastrow";
    if (const double melting = gas.fermions() ? melting_ratio : boson_melting_ratio;
        ratio > melting)
        report.warn("probably_melted",
                    formatted("the Lindemann ratio is %.3f, and above about %g the crystal has "
                              "melted. Compare with the fluid by dmc",
                              ratio, melting));
    return report;
}

} // namespace jellium
