#include "theories/static_response.hpp"

#include "diagrams/static_exchange.hpp"
#include "diagrams/two_modes.hpp"
#include "gas/thermodynamics.hpp"
#include "rings_and_exchange/lindhard.hpp"
#include "support/points.hpp"
#include "theories/beyond_jastrow.hpp"
#include "theories/static_curves.hpp"

namespace jellium {
namespace {

// Above this rs, the theory has not been checked even roughly.
constexpr double highest_trusted_rs = 20;

// These set the accuracy of f, which a `refinement` measures.
constexpr double kernel_mesh_rtol = 7e-6, kernel_tolerance = 1e-8;
constexpr size_t exchange_order = 5, two_mode_order = 7;
// The energy is differentiated over this relative change of the interaction's strength.
constexpr double strength_step = 0.04;

// The one at which a default solve usually ends, so its tables are at hand. V needs that range
// where the modes start to spread out, near 4 k_F.
MeshShape kernel_mesh(const Gas& gas, int refinement) {
    const auto mesh = four_terms_ladder(gas, kernel_mesh_rtol).at(1 + refinement, 1 + refinement);
    if (!mesh) throw NotConverged("the static response is out of reach with the finest mesh");
    return *mesh;
}

// Gases that differ a little, all on one mesh and one quadrature, so that their energy is smooth.
class Neighbours {
  public:
    Neighbours(const Gas& gas, int refinement)
        : plan_(gas, kernel_mesh(gas, refinement)), order_(plan_.order + 4 * size_t(refinement)),
          centre_(optimise_elements(gas, false, plan_.mesh, {}, kernel_tolerance)) {}

    const ElementOptimum& optimum() const { return centre_.solution; }

    // In Ry.
    double correlation_energy(const Gas& neighbour) const {
        const auto solved =
            optimise_elements(neighbour, false, plan_.mesh, centre_.restart, kernel_tolerance);
        return five_terms(solved.solution, order_).energy;
    }

  private:
    ResponsePlan plan_;
    size_t order_;
    Solved<ElementOptimum> centre_;
};

// The compressibility sum rule: 1/chi + f = 1 / (n K) at k = 0, for the compressibility K at a
// fixed interaction.
double kernel_at_zero(const Gas& gas, const Neighbours& neighbours) {
    std::vector<Gas> gases;
    Field energies;
    for (const double rs : interpolation_radii({gas.rs, gas.rs}))
        energies.push_back(
            neighbours.correlation_energy(gases.emplace_back(rs, gas.ideal, gas.screening)));
    const double K = thermodynamics(Field{gas.rs}, gases, energies)[0].compressibility;
    const int d = gas.ideal.space.dimension;
    const double n = gas.ideal.density * std::pow(gas.kf, d);
    return 1 / (n * K * gas.rydbergs()) - (gas.fermions() ? 2.0 / d : 0);
}

// f tends to -2 t_c / d. By Hellmann and Feynman, the kinetic part t_c of the correlation energy is
// what its derivative by the interaction's strength leaves.
double kernel_at_infinity(const Gas& gas, const Neighbours& neighbours) {
    const auto per_strength = [&](double strength) {
        Gas scaled = gas;
        scaled.v.e2 *= strength;
        return neighbours.correlation_energy(scaled) / strength;
    };
    const double kinetic =
        (per_strength(1 - strength_step) - per_strength(1 + strength_step)) / (2 * strength_step);
    return -2 * kinetic / (gas.ideal.space.dimension * gas.rydbergs());
}

} // namespace

Field exchange_correlation_kernel(const Gas& gas, In k, int refinement) {
    const Neighbours neighbours(gas, refinement);
    const FluidInK fluid(neighbours.optimum());
    const size_t finer = 3 * size_t(refinement);

    // 1. A fixed impurity in the Kallio-Piilo fluid, without the collective form of its exchange.
    Field f = fluid.induced_less_exchange(k);

    // 2. The exact exchange, to first order in W.
    if (gas.fermions()) {
        const auto W = [&](In p) { return fluid.at(p, FluidInK::With::interaction).W; };
        const auto exchange = shared_static_exchange(gas.ideal.space, exchange_order + finer);
        add_multiple(f, gas.ideal.seas[0].fraction, (*exchange)(k, W));
    }

    // 3. The decay into two modes, which is all that is left at large k.
    const TwoModes two_modes(fluid, two_mode_order + finer);
    add_multiple(f, 1, two_modes(k));

    // 4. The two exact limits, each on its side of 2 k_F. The first k stands for zero.
    const double at_zero = kernel_at_zero(gas, neighbours) - f[0];
    const double at_infinity = kernel_at_infinity(gas, neighbours) - two_modes.at_infinity;
    for (size_t j = 0; j < k.size(); ++j) {
        const double crossover = std::exp(-std::pow(k[j] / (2 * gas.ideal.scale), 4));
        f[j] += crossover * at_zero + (1 - crossover) * at_infinity;
    }
    if (!all_finite(f))
        throw NotConverged("the static response does not exist: the fluid is unstable. Try a "
                           "smaller rs");
    return f;
}

Curves static_response_curves(const Gas& gas) {
    if (gas.ideal.seas.size() > 1) return {};
    const auto from_kernel = [&](const Quantity& quantity, CurveTable (*table)(const Gas&, In)) {
        const LazyTable lazy([gas, table] {
            return table(gas, exchange_correlation_kernel(gas, static_wavenumbers(gas)));
        });
        return Curve{.quantity = &quantity, .table = lazy, .from_gas = true};
    };
    if (why_no_local_field(gas.v)) return {from_kernel(quantities::response, response_table)};
    const Curve G = from_kernel(quantities::local_field, local_field_table);
    return {G, response_curve(gas, G.table)};
}

void add_static_response(const Gas& gas, Report& report) {
    for (Curve& curve : static_response_curves(gas)) report.curves.push_back(std::move(curve));
    std::optional<std::string> remark;
    if (gas.ideal.seas.size() > 1)
        remark = "the charge and spin responses of a partly polarised gas are coupled, and this "
                 "theory has only the first. Use zeta = 0 or 1, or rpa";
    else if (const double rs = std::max(gas.rs, gas.coulomb_rs()); rs > highest_trusted_rs)
        remark = formatted("the static response is for rs <= %g, and may be far off at %s = %g",
                           highest_trusted_rs, rs > gas.rs ? "the coupling of rs" : "rs", rs);
    if (remark)
        report.remarks = {{&quantities::local_field, *remark}, {&quantities::response, *remark}};
    if (const auto why = why_no_local_field(gas.v); why && gas.ideal.seas.size() < 2)
        report.remarks[&quantities::local_field] = *why;
}

} // namespace jellium
