#include "jastrow/trial_equations.hpp"

#include "support/points.hpp"

namespace jellium {
namespace {

// The ideal gas's direct correlation c_I(r), whose transform (1 - 1/S_I)/rho goes as -1/k.
Field ideal_direct(const GasTables& tables, Transform& transform) {
    const Grid& grid = tables.grid;
    if (tables.ideal.seas.empty()) return Field(grid.points, 0.0); // bosons have none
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
    const Field far_part = trial.far_part(tables);
    const double tail = square(coupling * trial.coulomb) / 2;
    pair.weight.resize(grid.points);
    pair.offset.resize(grid.points);
    for (size_t i = 0; i < grid.points; ++i) {
        const double ideal_cavity = pair.ideal[i] - ideal_c[i];
        pair.weight[i] = exponential(-coupling * (trial.near_part[i] + far_part[i])) *
                         pair.ideal[i] / ideal_cavity;
        pair.offset[i] = pair.weight[i] * (ideal_cavity + coupling * far_part[i] +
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
    // At small k, 1/S = 1/S_I + rho phi is this over k. The S_I of bosons is 1.
    const double ideal = tables.ideal.slope,
                 inverse = (ideal > 0 ? 1 / ideal : 0) + 2 * pi * pi * density * inverse_square;
    return (coulomb != 0 || inverse == 0 ? 0 : 1 / inverse) - ideal;
}

// A row for each channel, from the same member of each trial. Two rows are put in `storage`.
In by_channel(Trials trials, Field Trial::* member, Field& storage) {
    if (trials.size() == 1) return trials[0].*member;
    const size_t n = (trials[0].*member).size();
    storage.resize(2 * n);
    for (size_t p = 0; p < 2; ++p) std::ranges::copy(trials[p].*member, &storage[p * n]);
    recombine(storage, n, 1);
    return storage;
}

} // namespace

TrialEquations::TrialEquations(const GasTables& on, Trials functions, Closure kind, double factor)
    : tables(on), trials(functions), closure(kind), strength(factor),
      weight(trials[0].kinks.weights(on.grid)), transform(on.grid),
      hnc(transform, trials.size(), on.scale), n_(on.grid.points) {
    if (trials.size() == 2 && closure != Closure::hnc)
        throw std::invalid_argument("two components need the HNC closure");
    hnc.density = tables.density / double(trials.size());
    far_k = by_channel(trials, &Trial::far_k, far_rows_);
    near_k = by_channel(trials, &Trial::near_k, near_rows_);
    if (closure == Closure::py) ideal_c_ = ideal_direct(tables, transform);
    if (trials.size() == 1) return;
    // Only like spins have an exchange hole, and it is twice as deep as the average one.
    ideal_pairs_.assign(2 * n_, 1.0);
    each(n_, [&](size_t i) { ideal_pairs_[i] = 2 * tables.ideal_g[i] - 1; });
}

void TrialEquations::solve(const Restart& start, double tolerance) {
    for (size_t m = 0; m < trials.size(); ++m)
        start.read("direct", tables.grid, row(hnc.direct, m, n_), m);
    add_multiple(hnc.direct, -strength, near_k);
    if (start.has("auxiliary")) {
        auxiliary.resize(n_);
        start.read("auxiliary", tables.grid, auxiliary);
    }
    hnc.solve(tolerance, [&](double fraction) { set_coupling(strength * fraction); });
}

Restart TrialEquations::restart() const {
    Restart next{{}, tables.grid.dk};
    for (size_t m = 0; m < trials.size(); ++m) {
        Field direct = copied(row(hnc.direct, m, n_));
        add_multiple(direct, strength, row(near_k, m, n_));
        next.add("direct", std::move(direct), m);
    }
    if (!auxiliary.empty()) next.add("auxiliary", auxiliary);
    return next;
}

SolvedFluid TrialEquations::solved() {
    if (trials.size() != 1) throw std::invalid_argument("this functional needs one component");
    auxiliary.resize(n_, 0.0);
    return {tables, hnc, transform, trials[0].near_slope, near_k, far_k, weight, auxiliary};
}

void TrialEquations::set_coupling(double coupling) {
    for (size_t m = 0; m < trials.size(); ++m) set_pair_and_channel(m, coupling);
    if (closure == Closure::py)
        close_by_percus_yevick(tables, trials[0], coupling, ideal_c_, hnc.pairs[0], weak_far_[0]);
    if (closure == Closure::perturbation) close_by_perturbation(hnc.pairs[0]);
}

void TrialEquations::set_pair_and_channel(size_t m, double coupling) {
    In near_part = trials[m].near_part, far_part = row(far_k, m, n_);
    if (coupling != 1 || closure == Closure::py) { // which writes to its copy
        near_part = weak_near_[m] = tabulate(n_, [=](size_t i) { return coupling * near_part[i]; });
        far_part = weak_far_[m] = tabulate(n_, [=](size_t j) { return coupling * far_part[j]; });
    }
    const bool by_spin = trials.size() == 2;
    hnc.pairs[m].ideal = by_spin ? row(ideal_pairs_, m, n_) : In(tables.ideal_g);
    hnc.pairs[m].potential = near_part;
    hnc.pairs[m].breaks = &trials[m].kinks;

    // The first channel has the sum of the like and unlike tails, and the second their
    // difference.
    const Trial &like = trials.front(), &unlike = trials.back();
    const double sign = !by_spin ? 0 : m == 0 ? 1 : -1;
    const double coulomb = like.coulomb + sign * unlike.coulomb;
    const double inverse_square = coupling * (like.inverse_square + sign * unlike.inverse_square);
    hnc.channels[m] = {tables.ideal_S, far_part,
                       slope_change(tables, hnc.density, coulomb, inverse_square)};
}

} // namespace jellium
