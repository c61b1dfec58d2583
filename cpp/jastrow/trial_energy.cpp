#include "jastrow/trial_energy.hpp"

#include "support/exponential.hpp"

namespace jellium {
namespace {

// The ideal gas's direct correlation c_I(r), whose transform (1 - 1/S_I)/rho goes as -1/k.
Field ideal_direct(const GasTables& tables, Transform& transform) {
    const Grid& grid = tables.grid;
    const double tail = 1 / (2 * pi * pi * tables.density * tables.ideal.slope);
    Field c(grid.points);
    for (size_t j = 0; j < grid.points; ++j)
        c[j] = (1 - 1 / tables.ideal_S[j]) / tables.density +
               tail * tables.inverse_square_transform(grid.k[j]);
    transform.to_r(c, c, -1 / (9 * tables.density));
    for (size_t i = 0; i < grid.points; ++i) c[i] -= tail * tables.inverse_square(grid.r[i]);
    return c;
}

// g = exp(-u - u_I)(1 + N), with exp(u_I) = 1 - c_I/g_I. Here c has a tail -u^2/2 beside -u, and
// `far_k` takes that over as well.
void close_by_percus_yevick(const GasTables& tables, const Trial& trial, double coupling,
                            In ideal_c, Hnc::Pair& pair, Out far_k) {
    const Grid& grid = tables.grid;
    const Field far = trial.far(tables);
    const double tail = square(coupling * trial.coulomb) / 2;
    pair.weight.resize(grid.points);
    pair.offset.resize(grid.points);
    for (size_t i = 0; i < grid.points; ++i) {
        const double ideal_cavity = pair.ideal[i] - ideal_c[i];
        pair.weight[i] =
            exponential(-coupling * (trial.near[i] + far[i])) * pair.ideal[i] / ideal_cavity;
        pair.offset[i] = pair.weight[i] * (ideal_cavity + coupling * far[i] +
                                           tail * tables.inverse_square(grid.r[i]));
        far_k[i] += tail * tables.inverse_square_transform(grid.k[i]);
    }
}

// g = g_I + s - u_short, which makes S = S_I / (1 + rho phi S_I).
void close_by_perturbation(Hnc::Pair& pair) {
    const size_t n = pair.ideal.size();
    pair.weight.assign(n, 1.0);
    pair.offset = tabulate(n, [&](size_t i) { return pair.ideal[i] - pair.potential[i]; });
}

// S'(0) - S_I'(0) when the channel's u has these tails.
double slope_change(const GasTables& tables, double density, double coulomb,
                    double inverse_square) {
    const double slope =
        coulomb != 0 ? 0 : 1 / (1 / tables.ideal.slope + 2 * pi * pi * density * inverse_square);
    return slope - tables.ideal.slope;
}

} // namespace

Solved<JastrowSolution> solve_jastrow(const GasTables& tables, Trials trials, Closure closure,
                                      Kinetic kinetic, double e2, const Restart& restart,
                                      double tolerance) {
    const size_t n = tables.grid.points, species = trials.size();
    if (species == 2 && closure != Closure::hnc)
        throw std::invalid_argument("two components need the HNC closure");
    Transform transform(tables.grid);
    Hnc hnc(transform, species, tables.scale);
    const double rho = hnc.density = tables.density / double(species);
    // The Dunn-Broyles energy belongs to the g of u/2.
    const double strength = kinetic == Kinetic::db ? 0.5 : 1;

    // Only like spins have an exchange hole, and it is twice as deep as the average one.
    Field ideal_pairs;
    if (species == 2) {
        ideal_pairs.assign(2 * n, 1.0);
        each(n, [&](size_t i) { ideal_pairs[i] = 2 * tables.ideal_g[i] - 1; });
    }
    Field far_rows, near_rows;
    const In far_k = by_channel(trials, &Trial::far_k, far_rows),
             near_k = by_channel(trials, &Trial::near_k, near_rows);
    const Field ideal_c = closure == Closure::py ? ideal_direct(tables, transform) : Field();
    std::array<Field, 2> weak_near, weak_far;

    const auto prepare = [&](double fraction) {
        const double coupling = strength * fraction;
        for (size_t m = 0; m < species; ++m) {
            const Trial &trial = trials[m], &like = trials.front(), &unlike = trials.back();
            In near = trial.near, far = row(far_k, m, n);
            if (coupling != 1 || closure == Closure::py) {
                near = weak_near[m] = tabulate(n, [=](size_t i) { return coupling * near[i]; });
                far = weak_far[m] = tabulate(n, [=](size_t j) { return coupling * far[j]; });
            }
            hnc.pairs[m].ideal = species == 2 ? row(ideal_pairs, m, n) : In(tables.ideal_g);
            hnc.pairs[m].potential = near;
            hnc.pairs[m].breaks = &trial.kinks;

            const double sign = species == 1 ? 0 : m == 0 ? 1 : -1;
            hnc.channels[m] = {
                tables.ideal_S, far,
                slope_change(tables, rho, like.coulomb + sign * unlike.coulomb,
                             coupling * (like.inverse_square + sign * unlike.inverse_square))};
        }
        if (closure == Closure::py)
            close_by_percus_yevick(tables, trials[0], coupling, ideal_c, hnc.pairs[0], weak_far[0]);
        if (closure == Closure::perturbation) close_by_perturbation(hnc.pairs[0]);
    };

    for (size_t m = 0; m < species; ++m) restart.read(m, tables.grid, row(hnc.direct, m, n));
    each(species * n, [&, strength](size_t j) { hnc.direct[j] -= strength * near_k[j]; });
    hnc.solve(tolerance, prepare);

    Solved<JastrowSolution> solved{};
    JastrowSolution& solution = solved.solution;
    solution.energy.kinetic =
        kinetic_energy(kinetic, tables, trials, near_k, far_k, hnc, transform);
    Field average;
    if (species == 2)
        average = tabulate(n, [&](size_t i) { return (hnc.g[i] + hnc.g[n + i]) / 2; });
    // S - S_I is linear at k = 0, which the midpoint rule feels.
    const double midpoint_error = hnc.channels[0].slope_change * square(tables.grid.dk) / (24 * pi);
    const In weight = trials[0].kinks.weights(tables.grid), g = species == 2 ? average : hnc.g;
    solution.energy.potential =
        e2 * (tables.potential_energy(tables.coulomb, weight, g, hnc.S) - midpoint_error);
    solved.restart.dk = tables.grid.dk;
    for (size_t first = 0; first < species * n; first += n)
        solved.restart.rows.push_back(tabulate(n, [&, strength, first](size_t j) {
            return hnc.direct[first + j] + strength * near_k[first + j];
        }));
    solution.g = std::move(hnc.g);
    solution.S = std::move(hnc.S);
    solution.work = {hnc.mixer.iterations(), transform.count(), hnc.mixer.residual()};
    return solved;
}

} // namespace jellium
