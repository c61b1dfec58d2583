#include "theories/gaskell.hpp"

#include "curves/negative_pair.hpp"
#include "curves/pair.hpp"
#include "curves/structure.hpp"
#include "jastrow/optimal_curves.hpp"
#include "support/points.hpp"
#include "theories/optimal.hpp"

namespace jellium {
namespace {

constexpr std::array<size_t, 5> gaskell_orders{8, 12, 18, 28, 48};

// The panels close in on the plasmon's wavenumbers, and end at the kink of S_I.
Rule wavenumber_rule(const Gas& gas, size_t order) {
    const Field to_kink = geometric_edges(std::min(gas.plasma_energy(), 1.0) / 3, 2, 2);
    return to_infinity(gauss_rule(order), end_to_end({Field{0.0}, to_kink, Field{4.0, 8.0}}));
}

Field optimum_at(const Gas& gas, In k, double Gaskell::* quantity) {
    return tabulate(k.size(), [&](size_t j) { return Gaskell(gas, k[j]).*quantity; });
}

// On a grid that is long enough to resolve the plasmon's wavenumbers.
CurveTable jastrow_function(const Gas& gas) {
    const Shape shape = Shape{16384, pi / 128}.covering(INFINITY, 60 / gas.plasma_energy());
    const double dk = pi / shape.range();
    const Field k = tabulate(shape.points, [=](size_t j) { return (int(j) + 0.5) * dk; });
    Field smooth = optimum_at(gas, k, &Gaskell::rho_phi);
    for (double& phi : smooth) phi /= gas.ideal.density;
    for (const CuspTerm term : gas.cusp())
        each(k.size(), [&, term](size_t j) { smooth[j] -= term.transform(k[j]); });
    return jastrow_from_phi(gas, dk, smooth);
}

Curves curves_of(const Gas& gas) {
    const LazyTable S([gas] {
        const auto structure = [&](In k) { return optimum_at(gas, k, &Gaskell::S); };
        return structure_table(gas, structure, farthest_wavenumber, 2);
    });
    Curves curves = curves_of_structure(gas, S);
    curves.push_back({&quantities::u, LazyTable([gas] { return jastrow_function(gas); })});
    return curves;
}

} // namespace

Report solve_gaskell(const Gas& gas, const Request& request) {
    Driver driver(request, gas);
    Rule rule;
    const auto energy = [&](size_t order) {
        rule = wavenumber_rule(gas, order);
        return correlation_energy(gas, gaskell_energy(gas, rule, gas.v(rule.nodes)));
    };
    driver.converge_order(energy, gaskell_orders, request.rtol);

    Report report = driver.report(curves_of(gas));
    report.note("points", rule.size());
    const Field delta_S = optimum_at(gas, rule.nodes, &Gaskell::delta_S);
    report.warn("negative_pair", negative_pair_warning(gas, rule, delta_S, "Gaskell's theory"));
    return report;
}

} // namespace jellium
