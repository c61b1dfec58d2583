#include "jastrow/objective.hpp"

namespace jellium {
namespace {

// Below this g the preconditioner softens no further: u there hardly affects the energy.
constexpr double least_g = 1e-6;

} // namespace

Objective::Objective(JastrowFluid& of, FunctionalKind kind, const Gas& gas)
    : fluid(of), correction(range_correction(of.tables, gas)), e2_(gas.v.e2),
      screened_(gas.screening.is_coulomb() ? Potential() : of.tables.split(gas.v)),
      potential_(screened_.near_part.empty() ? of.tables.coulomb : screened_),
      functional_(make_functional(kind, of.tables)), partials_(of.tables.grid.points),
      work_(of.tables.grid.points), adjoint_(of.hnc, of.transform, of.tables.scale) {}

void Objective::keep() {
    for (size_t i = 0; i < kept_.size(); ++i) {
        const In mixed = In(*fluid.inner()[i]).first(fluid.hnc.mixer.window());
        kept_[i].assign(mixed.begin(), mixed.end());
    }
}

void Objective::revert() {
    each(fluid.tables.grid.points, [&](size_t j) {
        fluid.hnc.direct[j] = -fluid.cusp.transform[j];
        fluid.auxiliary[j] = fluid.adjoint[j] = 0;
    });
    for (size_t i = 0; i < kept_.size(); ++i)
        std::ranges::copy(kept_[i], fluid.inner()[i]->begin());
}

double Objective::evaluate(double tolerance, Out gradient) {
    const GasTables& tables = fluid.tables;
    Hnc& hnc = fluid.hnc;

    // 1. g and S, from u.
    if (!hnc.iterate(tolerance))
        throw stalled("the integral equation for g(r)", hnc.mixer.residual());

    // 2. The energy, and its partial derivatives by phi, g and S.
    energy.kinetic =
        functional_->evaluate(fluid.solved(), tolerance, partials_) + correction.kinetic;
    energy.potential = potential_energy() + correction.potential;

    // 3. How g and S answer a change of phi. The preconditioner will divide the error of that by g,
    // so it must be smaller once g(0) has fallen below a tenth of the ideal gas's.
    const double core_filling = std::min(1.0, 10 * hnc.g[0] / tables.ideal_g[0] + least_g);
    adjoint_.solve(partials_.W_r, partials_.W_k, fluid.adjoint,
                   tolerance * square(tables.scale) * std::sqrt(core_filling));

    // 4. dE/dphi = (rho/2)(A - Y - R).
    const In A = partials_.A, Y = adjoint_.Y(), R = adjoint_.R();
    each(fluid.free_points,
         [=, rho = tables.density](size_t j) { gradient[j] = rho / 2 * (A[j] - Y[j] - R[j]); });

    energy.kinetic += effect_of_residual();
    return energy.kinetic + energy.potential;
}

// Also adds its derivatives to the partials.
double Objective::potential_energy() {
    const Grid& grid = fluid.tables.grid;
    partials_.add_potential(potential_, e2_, grid.end_weight);
    return e2_ *
           fluid.tables.potential_energy(potential_, grid.end_weight, fluid.hnc.g, fluid.hnc.S);
}

// What the energy would gain, to first order, if the HNC were solved exactly.
double Objective::effect_of_residual() const {
    const In Y = adjoint_.Y(), c = fluid.hnc.direct, next_c = fluid.hnc.mixer.image();
    return fluid.tables.density / 2 *
           fluid.tables.grid.integrate_k([=](size_t j) { return Y[j] * (next_c[j] - c[j]); });
}

// The Hessian is near (rho/2) k^2 S at long range and (rho/2) (-div g grad) in the core. For radial
// functions, the inverse of the second is (1/k^2) (-div (1/g) grad) (1/k^2).
void Objective::precondition(Out vector) {
    const In k = fluid.tables.grid.k, g = fluid.hnc.g, S = fluid.hnc.S;
    const Out core = work_;
    std::ranges::fill(core, 0.0);
    each(fluid.free_points, [=](size_t j) { core[j] = vector[j] / square(k[j]); });
    fluid.transform.gradient(core, core);
    each(core.size(), [=](size_t i) {
        const double softness = 1 / (g[i] + least_g) - 1;
        core[i] *= softness > 0 ? softness : 0;
    });
    fluid.transform.divergence(core, core);
    each(fluid.free_points, [=, scale = 2 / fluid.tables.density](size_t j) {
        vector[j] = scale * (vector[j] / S[j] + core[j]) / square(k[j]);
    });
}

double Objective::reach(In step) {
    const In S = fluid.hnc.S;
    const Out delta_g = work_;
    std::ranges::fill(delta_g, 0.0);
    each(fluid.free_points, [=](size_t j) { delta_g[j] = square(S[j]) * step[j]; });
    fluid.transform.to_r(delta_g, delta_g);
    double largest = 0;
    for (const double value : delta_g.first(delta_g.size() / 4))
        largest = std::max(largest, std::abs(value));
    return largest;
}

} // namespace jellium
