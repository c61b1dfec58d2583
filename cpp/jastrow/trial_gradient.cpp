#include "jastrow/trial_gradient.hpp"

#include "hnc/adjoint.hpp"
#include "support/points.hpp"
#include "transforms/differences.hpp"

namespace jellium {
namespace {

// No differences are taken of the gradient, so its equations may be this much looser than the HNC.
constexpr double gradient_slack = 100;

// The partial derivatives of the kinetic energy. The cusp gives A a slow tail in k, which no
// transform could take to r. So that part of dE is kept in r, as (rho/2) int flux du'.
struct KineticPartials : Partials {
    explicit KineticPartials(size_t size) : Partials(size), flux(size, 0.0) {
        for (Field* part : {&A, &W_k, &W_r}) std::ranges::fill(*part, 0.0);
    }
    Field flux; // a row for each pair
};

KineticPartials partials_of(Functional& functional, const SolvedFluid& fluid, double tolerance) {
    KineticPartials partials(fluid.tables.grid.points);
    functional.evaluate(fluid, tolerance, partials);
    const Flux& y = functional.flux;
    add_multiple(partials.A, -1, y.force);
    each(partials.flux.size(), [&](size_t i) {
        partials.flux[i] = fluid.hnc.g[i] * (fluid.short_slope[i] + y.smooth_slope[i]);
    });
    return partials;
}

// Each function adds the derivatives of the integral of the same name in kinetic.cpp.
class IntegralPartials {
  public:
    explicit IntegralPartials(TrialEquations& equations)
        : equations_(equations), n_(equations.tables.grid.points), size_(equations.hnc.g.size()),
          density_(equations.hnc.density), g_(equations.hnc.g), S_(equations.hnc.S), k2_(size_),
          phi_(copied(equations.near_k)), partials_(size_) {
        add_multiple(phi_, 1, equations.far_k);
        Q_slope_ = slopes_in_r(screened_jastrow(equations));
        for (size_t m = 0; m < equations.trials.size(); ++m) {
            add_multiple(row(Q_slope_, m, n_), 1, equations.trials[m].near_slope);
            each(n_, [&](size_t j) { k2_[m * n_ + j] = square(equations.tables.grid.k[j]); });
        }
    }

    KineticPartials total(Kinetic kinetic) && {
        if (kinetic == Kinetic::ca_as_published)
            throw std::invalid_argument("the published convolution formula has no gradient here");
        if (kinetic != Kinetic::db) random_phase();
        if (kinetic == Kinetic::mrpa) two_body();
        if (kinetic == Kinetic::ca) convolution();
        if (kinetic == Kinetic::ksa) superposition();
        for (size_t first = 0; first < size_; first += n_)
            each(n_, [&](size_t i) { partials_.W_r[first + i] *= equations_.weight[i]; });
        return std::move(partials_);
    }

  private:
    // Of int_k k^2 phi^2 S.
    void random_phase() {
        each(size_, [&](size_t i) {
            partials_.flux[i] += Q_slope_[i];
            partials_.W_k[i] += density_ / 2 * k2_[i] * square(phi_[i]);
        });
    }

    // Of int h u'^2.
    void two_body() {
        const Field u = jastrow_slopes(equations_);
        each(size_, [&](size_t i) {
            partials_.flux[i] += (g_[i] - 1) * u[i];
            partials_.W_r[i] += square(u[i]) / 2;
        });
    }

    // Of int h Q'^2, which is what the convolution has beyond the random phase.
    void convolution() {
        add_change_of_Q(Q_slope_, hole_force(equations_, Q_slope_));
        each(size_, [&](size_t i) { partials_.W_r[i] += square(Q_slope_[i]) / 2; });
    }

    // Of int h u'(2Q' - u') + int_k (S - 1) P^2 / k^2, with P = FT[-div(h grad u)].
    void superposition() {
        const Field u = jastrow_slopes(equations_), P = hole_force(equations_, u);
        add_change_of_Q(u, P);
        Field Z = tabulate(size_, [&](size_t j) { return (S_[j] - 1) * P[j] / k2_[j]; });
        recombine(Z, n_, 0.5);
        const Field Z_slope = slopes_in_r(std::move(Z));
        each(size_, [&](size_t i) {
            const double slope = Q_slope_[i] + Z_slope[i];
            partials_.flux[i] += (g_[i] - 1) * (slope - u[i]);
            partials_.W_r[i] += u[i] * (slope - u[i] / 2);
            partials_.W_k[i] += density_ / 2 * square(P[i]) / k2_[i];
        });
    }

    // int h f' dQ', with dQ(k) = S dphi + phi dS. The `force` is FT[-div(h grad f)].
    void add_change_of_Q(In slope, In force) {
        each(size_, [&](size_t i) {
            partials_.flux[i] += (g_[i] - 1) * slope[i];
            partials_.A[i] += (S_[i] - 1) * force[i];
            partials_.W_k[i] += density_ * phi_[i] * force[i];
        });
    }

    Field slopes_in_r(Field rows) const {
        for (size_t p = 0; p < size_ / n_; ++p)
            equations_.transform.gradient(row(rows, p, n_), row(rows, p, n_));
        return rows;
    }

    TrialEquations& equations_;
    size_t n_, size_;
    double density_;
    In g_, S_;
    Field k2_, phi_, Q_slope_;
    KineticPartials partials_;
};

// From a row in k for each channel to a row in r for each pair.
Field pairs_in_r(Transform& transform, Field rows) {
    const size_t n = transform.grid.points;
    for (size_t m = 0; m < rows.size() / n; ++m) transform.to_r(row(rows, m, n), row(rows, m, n));
    recombine(rows, n, 0.5);
    return rows;
}

} // namespace

Field jastrow_gradient(const GasTables& tables, Trials trials, Closure closure, Kinetic kinetic,
                       double e2, const Restart& restart, double tolerance) {
    // 1. From its own restart, the HNC takes one iteration.
    TrialEquations equations(tables, trials, closure, strength_for(kinetic));
    equations.solve(restart, tolerance);
    const Hnc& hnc = equations.hnc;
    const In weight = equations.weight;

    // 2. The partial derivatives of the energy by u, g and S.
    const double loose = gradient_slack * tolerance;
    const auto functional = functional_for(kinetic, equations);
    KineticPartials partials = functional ? partials_of(*functional, equations.solved(), loose)
                                          : IntegralPartials(equations).total(kinetic);
    partials.add_potential(tables.coulomb, e2, weight);

    // 3. How g and S answer a change of u.
    Adjoint adjoint(hnc, equations.transform, tables.scale);
    Field guess(hnc.g.size(), 0.0);
    adjoint.solve(partials.W_r, partials.W_k, guess, loose * square(tables.scale));

    // 4. dE/du = (rho/2) [A - div flux - b (W_r + Y)], where -b is the closure's dg/du.
    const size_t n = tables.grid.points;
    const Field Y = pairs_in_r(equations.transform, copied(adjoint.Y()));
    Field gradient = pairs_in_r(equations.transform, std::move(partials.A));
    for (size_t p = 0; p < trials.size(); ++p) {
        const Out flux = row(partials.flux, p, n);
        each(n, [=](size_t i) { flux[i] *= weight[i]; });
        const Field from_flux = inflow_of_samples(tables.grid, flux);
        const In b = closure == Closure::perturbation ? hnc.change_with_nodal(p) : row(hnc.g, p, n);
        const In W_r = row(partials.W_r, p, n), own_Y = row(Y, p, n);
        const Out G = row(gradient, p, n);
        each(n, [&, half_density = hnc.density / 2, strength = equations.strength](size_t i) {
            const double through_closure = strength * b[i] * (W_r[i] + weight[i] * own_Y[i]);
            G[i] = half_density * (weight[i] * G[i] + from_flux[i] - through_closure);
        });
    }
    return gradient;
}

} // namespace jellium
