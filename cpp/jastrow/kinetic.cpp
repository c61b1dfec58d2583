#include "jastrow/kinetic.hpp"

#include "jastrow/convolution.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// The integrals of T = (rho/4) (...), summed over pairs or averaged over channels.
struct Integrals {
    TrialEquations& equations;
    const GasTables& tables = equations.tables;
    Trials trials = equations.trials;
    In near_k = equations.near_k, far_k = equations.far_k, weight = equations.weight;
    const Hnc& hnc = equations.hnc;
    Transform& transform = equations.transform;
    const Grid& grid = tables.grid;
    size_t n = grid.points, species = trials.size();

    // int h f, for one pair.
    template <class Term> double with_hole(size_t pair, Term f) const {
        const In g = row(hnc.g, pair, n);
        return grid.integrate_r([&](size_t i) { return weight[i] * (g[i] - 1) * f(i); });
    }

    // int_k k^2 phi^2 S. The cusp's slow tail in k is integrated in r.
    double random_phase() const {
        double total = 0;
        for (size_t m = 0; m < species; ++m) {
            const In near_part = row(near_k, m, n), far_part = row(far_k, m, n),
                     S = row(hnc.S, m, n), slope = trials[m].near_slope;
            total += grid.integrate_k([&](size_t j) {
                return square(grid.k[j]) *
                       (square(near_part[j] + far_part[j]) * S[j] - square(near_part[j]));
            }) / double(species);
            total += grid.integrate_r([&](size_t i) { return weight[i] * square(slope[i]); });
        }
        return total;
    }

    // int h u'^2.
    double two_body() const {
        double total = 0;
        for (size_t p = 0; p < species; ++p) {
            const Field u = trials[p].slope(tables);
            total += with_hole(p, [&](size_t i) { return square(u[i]); });
        }
        return total;
    }

    // See convolution.hpp.
    double convolution() const {
        const Field Q = screened_jastrow(equations);
        Field slope(n);
        double total = 0;
        for (size_t m = 0; m < species; ++m) {
            const In smooth = row(Q, m, n), S = row(hnc.S, m, n);
            transform.gradient(smooth, slope);
            total += flow_integral(grid, weight, row(hnc.g, m, n),
                                   {trials[m].near_slope, slope, smooth});
            total += convolution_remainder(grid, row(near_k, m, n), row(far_k, m, n), S) /
                     double(species);
        }
        return total;
    }

    // int h_unlike Q3'^2 with Q3(k) = phi_like S_unlike: the term that Stevens and Pokrant omit.
    double unlike_convolution() const {
        const Trial& like = trials[0];
        Field Q3 = tabulate(n, [&](size_t j) {
            return (like.near_k[j] + like.far_k[j]) * (hnc.S[j] - hnc.S[n + j]) / 2;
        });
        // Q3(k) diverges as 1/k, because the difference channel keeps the ideal gas's linear S.
        const double tail = -like.coulomb * tables.ideal.slope / pi;
        for (size_t j = 0; j < n; ++j) Q3[j] -= tail * tables.inverse_square_transform(grid.k[j]);
        transform.gradient(Q3, Q3);
        for (size_t i = 0; i < n; ++i) Q3[i] += tail * tables.inverse_square_slope(grid.r[i]);
        return with_hole(1, [&](size_t i) { return square(Q3[i]); });
    }

    // int h u'(2Q' - u') + int_k (S - 1) P'(k)^2, where k P'(k) is the transform of -div(h grad u).
    double superposition() const {
        const Field Q = screened_jastrow(equations), slopes = jastrow_slopes(equations);
        const Field forces = hole_force(equations, slopes);
        Field slope(n);
        double total = 0;
        for (size_t m = 0; m < species; ++m) {
            const In u = row(slopes, m, n), near_part = trials[m].near_slope;
            transform.gradient(row(Q, m, n), slope);
            total += with_hole(
                m, [&](size_t i) { return u[i] * (2 * (near_part[i] + slope[i]) - u[i]); });
            const In force = row(forces, m, n), S = row(hnc.S, m, n);
            total += grid.integrate_k([&](size_t j) {
                return (S[j] - 1) * square(force[j] / grid.k[j]);
            }) / double(species);
        }
        return total;
    }

    double total(Kinetic kinetic) const {
        switch (kinetic) {
        case Kinetic::rpa: return random_phase();
        case Kinetic::mrpa: return random_phase() + two_body();
        case Kinetic::ca: return convolution();
        case Kinetic::ca_as_published: return convolution() - unlike_convolution();
        case Kinetic::ksa: return random_phase() + superposition();
        default: return 0;
        }
    }
};

} // namespace

std::unique_ptr<Functional> functional_for(Kinetic kinetic, const TrialEquations& equations) {
    if (kinetic == Kinetic::sc) return make_functional(FunctionalKind::sc, equations.tables);
    if (kinetic != Kinetic::jackson_feenberg) return nullptr;
    if (equations.closure != Closure::hnc)
        throw std::invalid_argument("the Jackson-Feenberg energy needs the HNC closure");
    return make_functional(FunctionalKind::jackson_feenberg, equations.tables);
}

double kinetic_energy(Kinetic kinetic, TrialEquations& equations, double tolerance) {
    if (const auto functional = functional_for(kinetic, equations)) {
        // The energy's error is the square of that of the functional's own equation.
        Partials unused(equations.tables.grid.points);
        return functional->evaluate(equations.solved(), 0.01 * std::sqrt(tolerance), unused);
    }
    if (kinetic == Kinetic::ca_as_published && equations.trials.size() != 2)
        throw std::invalid_argument("the published convolution formula needs two components");
    return equations.hnc.density / 4 * Integrals{equations}.total(kinetic);
}

Field screened_jastrow(const TrialEquations& equations) {
    Field Q(equations.hnc.S.size());
    screen(equations.near_k, equations.far_k, equations.hnc.S, Q);
    recombine(Q, equations.tables.grid.points, 0.5);
    return Q;
}

Field hole_force(TrialEquations& equations, In slopes) {
    const Grid& grid = equations.tables.grid;
    const size_t n = grid.points, species = equations.trials.size();
    const In g = equations.hnc.g;
    Field forces = tabulate(g.size(), [=](size_t i) { return (g[i] - 1) * slopes[i]; });
    for (size_t p = 0; p < species; ++p) {
        const Out flux = row(forces, p, n);
        equations.trials[p].kinks.correct(flux);
        each(n, [&](size_t i) { flux[i] *= grid.end_weight[i]; });
    }
    recombine(forces, n, 1);
    for (size_t m = 0; m < species; ++m)
        equations.transform.divergence(row(forces, m, n), row(forces, m, n));
    return forces;
}

Field jastrow_slopes(const TrialEquations& equations) {
    Field slopes = equations.trials[0].slope(equations.tables);
    if (equations.trials.size() == 1) return slopes;
    return end_to_end({slopes, equations.trials[1].slope(equations.tables)});
}

} // namespace jellium
