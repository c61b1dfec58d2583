#include "jastrow/trial_energy.hpp"

#include "support/points.hpp"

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
    const double slope =
        coulomb != 0 ? 0 : 1 / (1 / tables.ideal.slope + 2 * pi * pi * density * inverse_square);
    return slope - tables.ideal.slope;
}

// The HNC equations of one or two trial functions, at any fraction of their strength.
class TrialEquations {
  public:
    TrialEquations(const GasTables& tables, Trials trials, Closure closure, double strength)
        : transform(tables.grid), hnc(transform, trials.size(), tables.scale), tables_(tables),
          trials_(trials), closure_(closure), strength_(strength), n_(tables.grid.points) {
        hnc.density = tables.density / double(trials.size());
        far_k = by_channel(trials, &Trial::far_k, far_rows_);
        near_k = by_channel(trials, &Trial::near_k, near_rows_);
        if (closure == Closure::py) ideal_c_ = ideal_direct(tables, transform);
        if (trials.size() == 1) return;
        // Only like spins have an exchange hole, and it is twice as deep as the average one.
        ideal_pairs_.assign(2 * n_, 1.0);
        each(n_, [&](size_t i) { ideal_pairs_[i] = 2 * tables.ideal_g[i] - 1; });
    }

    void solve(const Restart& start, double tolerance) {
        for (size_t m = 0; m < trials_.size(); ++m)
            start.read("direct", tables_.grid, row(hnc.direct, m, n_), m);
        add_multiple(hnc.direct, -strength_, near_k);
        hnc.solve(tolerance, [&](double fraction) { set_coupling(strength_ * fraction); });
    }

    Restart restart() const {
        Restart next{{}, tables_.grid.dk};
        for (size_t m = 0; m < trials_.size(); ++m) {
            const In c = row(hnc.direct, m, n_), near_part = row(near_k, m, n_);
            next.add("direct",
                     tabulate(n_, [=, strength = strength_](
                                      size_t j) { return c[j] + strength * near_part[j]; }),
                     m);
        }
        return next;
    }

    Transform transform;
    Hnc hnc;
    In far_k, near_k; // the two parts of phi, in a row for each channel

  private:
    void set_coupling(double coupling) {
        for (size_t m = 0; m < trials_.size(); ++m) set_pair_and_channel(m, coupling);
        if (closure_ == Closure::py)
            close_by_percus_yevick(tables_, trials_[0], coupling, ideal_c_, hnc.pairs[0],
                                   weak_far_[0]);
        if (closure_ == Closure::perturbation) close_by_perturbation(hnc.pairs[0]);
    }

    void set_pair_and_channel(size_t m, double coupling) {
        In near_part = trials_[m].near_part, far_part = row(far_k, m, n_);
        if (coupling != 1 || closure_ == Closure::py) { // which writes to its copy
            near_part = weak_near_[m] =
                tabulate(n_, [=](size_t i) { return coupling * near_part[i]; });
            far_part = weak_far_[m] =
                tabulate(n_, [=](size_t j) { return coupling * far_part[j]; });
        }
        const bool by_spin = trials_.size() == 2;
        hnc.pairs[m].ideal = by_spin ? row(ideal_pairs_, m, n_) : In(tables_.ideal_g);
        hnc.pairs[m].potential = near_part;
        hnc.pairs[m].breaks = &trials_[m].kinks;

        // The first channel has the sum of the like and unlike tails, and the second their
        // difference.
        const Trial &like = trials_.front(), &unlike = trials_.back();
        const double sign = !by_spin ? 0 : m == 0 ? 1 : -1;
        const double coulomb = like.coulomb + sign * unlike.coulomb;
        const double inverse_square =
            coupling * (like.inverse_square + sign * unlike.inverse_square);
        hnc.channels[m] = {tables_.ideal_S, far_part,
                           slope_change(tables_, hnc.density, coulomb, inverse_square)};
    }

    const GasTables& tables_;
    Trials trials_;
    Closure closure_;
    double strength_;
    size_t n_;
    Field far_rows_, near_rows_, ideal_pairs_, ideal_c_;
    std::array<Field, 2> weak_near_, weak_far_;
};

// V_c / e^2, from the mean g of the pairs.
double coulomb_energy(const GasTables& tables, Trials trials, const Hnc& hnc) {
    const size_t n = tables.grid.points;
    Field mean;
    if (trials.size() == 2)
        mean = tabulate(n, [&](size_t i) { return (hnc.g[i] + hnc.g[n + i]) / 2; });
    const In weight = trials[0].kinks.weights(tables.grid), g = mean.empty() ? hnc.g : mean;
    // S - S_I is linear at k = 0, which the midpoint rule feels.
    const double midpoint_error = hnc.channels[0].slope_change * square(tables.grid.dk) / (24 * pi);
    return tables.potential_energy(tables.coulomb, weight, g, hnc.S) - midpoint_error;
}

} // namespace

Solved<JastrowSolution> solve_jastrow(const GasTables& tables, Trials trials, Closure closure,
                                      Kinetic kinetic, double e2, const Restart& restart,
                                      double tolerance) {
    if (trials.size() == 2 && closure != Closure::hnc)
        throw std::invalid_argument("two components need the HNC closure");

    // 1. g and S follow from u through the closure. The Dunn-Broyles energy needs those of u/2.
    TrialEquations equations(tables, trials, closure, kinetic == Kinetic::db ? 0.5 : 1);
    equations.solve(restart, tolerance);
    Hnc& hnc = equations.hnc;

    // 2. The two parts of the energy follow from those.
    const EnergyParts energy{.kinetic = kinetic_energy(kinetic, tables, trials, equations.near_k,
                                                       equations.far_k, hnc, equations.transform),
                             .potential = e2 * coulomb_energy(tables, trials, hnc)};

    const Work work{hnc.mixer.iterations(), equations.transform.count(), hnc.mixer.residual()};
    return {{energy, std::move(hnc.g), std::move(hnc.S), work}, equations.restart()};
}

} // namespace jellium
