#include "jastrow/descent.hpp"

#include <deque>

namespace jellium {
namespace {

// Secant pairs kept: about the steps of a solve at rs = 100, so that little is forgotten.
constexpr size_t memory = 24;
// Far above what any converging solve needs; they only bound the time to a failure.
constexpr size_t most_iterations = 1000;
constexpr int most_backtracks = 8, most_failures = 6;
// A step may change ln g by this much. A longer one can empty the core, where E has no slope.
constexpr double longest_reach = 2;
// The inner equations' tolerance as a fraction of the expected step, which keeps its direction.
constexpr double inner_fraction = 0.03;
// Inner equations this much looser than wanted have errors as large as the step itself.
constexpr double stale_inner = 30;
// The HNC is linear in its residual below this, which the energy's correction relies on.
constexpr double loosest_inner = 1e-2;
// First inner tolerances: about how far a neighbour's solution and a weaker coupling's are off.
constexpr double inner_from_neighbour = 1e-5, inner_from_weaker = 1e-3;
// The energy's noise: a margin on the inner equations' part, and rounding in the sums.
constexpr double noise_margin = 10, rounding = 1e-14;
// Armijo's usual fraction of the predicted gain, and the usual limits on a backtrack.
constexpr double sufficient_gain = 1e-4, least_backtrack = 0.2, most_backtrack = 0.5;
// A secant that is this much flatter than predicted is noise, and would spoil the Hessian.
constexpr double least_curvature = 1e-3;
// Past this Gas::coupling (rs near 12), Gaskell's start empties the core of g.
constexpr double strong_coupling = 12;
// So the start is the rough optimum at a coupling this much weaker, which still scales to one.
constexpr double coupling_ratio = 1.7, rough_tolerance = 1e-3;

class Descent {
  public:
    explicit Descent(Objective& objective)
        : direction(objective.fluid.free_points), objective_(objective),
          tables_(objective.fluid.tables), smooth_(objective.fluid.smooth), n_(direction.size()),
          gradient_(n_), origin_(n_) {}

    void run(double tolerance, double inner) {
        // An error x in an inner equation is one of about stiffness x^2 in the energy.
        const double stiffness = tables_.density / tables_.scale;
        int failures = 0;
        evaluate_here(inner);
        for (;; ++iterations) {
            const double gain = choose_direction();
            residual = std::sqrt(gain / std::abs(energy_));
            const double wanted = inner_fraction * std::sqrt(std::abs(energy_) / stiffness) *
                                  std::max(residual, tolerance);
            if (inner > stale_inner * wanted) { // the gradient is mostly the inner equations' error
                evaluate_here(inner = wanted);
                continue;
            }
            if (residual <= tolerance) return;
            if (iterations >= most_iterations) break;
            const double noise =
                noise_margin * stiffness * square(inner) + rounding * objective_.largest_sum();
            inner = std::min(wanted, loosest_inner);
            if (search_line(gain, inner, noise)) continue;
            if (++failures > most_failures) break;
            history_.clear();
            evaluate_here(inner /= 10);
        }
        throw stalled("the Euler-Lagrange equation", residual);
    }

    Field direction;
    double residual = 0;
    size_t iterations = 0;

  private:
    struct Secant {
        Field step, gradient_step;
        double curvature, weight;
    };

    double dot(In a, In b) const {
        const Grid& grid = tables_.grid;
        return square(grid.dk) * grid.dk / (2 * pi * pi) *
               sum(n_, [&](size_t j) { return grid.shell[j] * a[j] * b[j]; });
    }
    void add(double factor, In vector) {
        each(n_, [&, factor](size_t j) { direction[j] += factor * vector[j]; });
    }

    void evaluate_here(double inner) { energy_ = objective_.evaluate(inner, gradient_); }

    // A step may leave the region where the inner equations have a solution.
    double evaluate_trial(double inner, Out gradient) {
        try {
            return objective_.evaluate(inner, gradient);
        } catch (const NotConverged&) {
            return std::numeric_limits<double>::infinity();
        }
    }

    // Nocedal's two loops. Returns the size of the energy's slope along the direction.
    double choose_direction() {
        each(n_, [&](size_t j) { direction[j] = -gradient_[j]; });
        for (Secant& secant : history_) {
            secant.weight = dot(secant.step, direction) / secant.curvature;
            add(-secant.weight, secant.gradient_step);
        }
        objective_.precondition(direction);
        for (auto secant = history_.rbegin(); secant != history_.rend(); ++secant)
            add(secant->weight - dot(secant->gradient_step, direction) / secant->curvature,
                secant->step);
        return std::abs(dot(gradient_, direction));
    }

    // Armijo's rule, up to the noise that the inner equations leave in the energy.
    bool search_line(double gain, double inner, double noise) {
        objective_.keep();
        std::copy_n(smooth_.begin(), n_, origin_.begin());
        double length = std::min(1.0, longest_reach / objective_.reach(direction));
        Secant secant{Field(n_), Field(n_), 0, 0};
        for (int attempt = 0; attempt < most_backtracks; ++attempt) {
            each(n_, [&, length](size_t j) { smooth_[j] = origin_[j] + length * direction[j]; });
            const double energy = evaluate_trial(inner, secant.gradient_step);
            if (energy <= energy_ - sufficient_gain * length * gain + noise) {
                std::swap(gradient_, secant.gradient_step);
                each(n_, [&, length](size_t j) {
                    secant.step[j] = length * direction[j];
                    secant.gradient_step[j] = gradient_[j] - secant.gradient_step[j];
                });
                secant.curvature = dot(secant.step, secant.gradient_step);
                if (secant.curvature > least_curvature * length * length * gain)
                    history_.push_front(std::move(secant));
                if (history_.size() > memory) history_.pop_back();
                energy_ = energy;
                return true;
            }
            const double parabola = gain * length / (2 * (energy - energy_ + gain * length));
            length *= std::clamp(parabola, least_backtrack, most_backtrack);
            objective_.revert();
        }
        std::ranges::copy(origin_, smooth_.begin());
        return false;
    }

    Objective& objective_;
    const GasTables& tables_;
    Out smooth_;
    size_t n_;
    Field gradient_, origin_;    // the last is phi where a line search began
    std::deque<Secant> history_; // newest first
    double energy_ = 0;
};

struct Minimum {
    EnergyParts energy;
    double kinetic_correction; // the part of its kinetic energy that is for the range of the grid
    Field next_step;           // not worth evaluating, but a better start for the next solve
    double residual;
    size_t iterations;
};

// Leaves the fluid at the minimum.
Minimum descend(JastrowFluid& fluid, FunctionalKind kind, const Gas& gas, double tolerance,
                double first_inner) {
    Objective objective(fluid, kind, gas);
    Descent descent(objective);
    descent.run(tolerance, first_inner);
    return {objective.energy, objective.correction.kinetic, std::move(descent.direction),
            descent.residual, descent.iterations};
}

// T_sc - T_ca, given the one of the two that was minimised. The energy's error is the square of
// that of the functional's equation.
double derived_shift(JastrowFluid& fluid, FunctionalKind kind, const Minimum& minimum,
                     double tolerance) {
    const bool have_sc = kind == FunctionalKind::sc;
    Partials unused(fluid.tables.grid.points);
    const double other =
        make_functional(have_sc ? FunctionalKind::ca : FunctionalKind::sc, fluid.tables)
            ->evaluate(fluid.solved(), 0.1 * std::sqrt(tolerance), unused) +
        minimum.kinetic_correction;
    return have_sc ? minimum.energy.kinetic - other : other - minimum.energy.kinetic;
}

} // namespace

// The energy is stationary, so its error is the square of the residual. But that of S, of the
// energy's parts and of anything built on the optimum goes as the residual itself.
double descent_tolerance(Purpose purpose, double rtol, double rs) {
    // Any looser, and the curves would show it.
    constexpr double loosest = 1e-4;
    // Rounding limits the descent, and sooner at low density, where the core of g is empty.
    const double tightest = 1e-8 * std::max(1.0, rs);
    if (purpose == Purpose::own_energy) return std::min(std::max(rtol / 2, tightest), loosest);

    // Below rs = 5, the Wu-Feenberg exchange terms grow to several times the correlation energy.
    // Bosons fill the core better than fermions, so they can descend further.
    const double share = std::min(rs / 5, 1.0) / 200,
                 tightest_for_bosons = 2e-9 * std::max(1.0, rs / 5);
    return std::max(std::min(rtol, loosest) * share, tightest_for_bosons);
}

Solved<Optimum> optimise(const Gas& gas, Shape shape, FunctionalKind kind, Shift shift,
                         const Restart& start, double tolerance) {
    Optimum optimum{gas, shared_tables(shape, gas.ideal)};
    double first_inner = start.empty() ? loosest_inner : inner_from_neighbour;
    Restart from_weaker;
    if (start.empty() && gas.coupling() > strong_coupling) {
        Gas weaker = gas;
        weaker.v.e2 /= coupling_ratio;
        auto weak = optimise(weaker, shape, kind, Shift::none, {}, rough_tolerance);
        from_weaker = std::move(weak.restart);
        for (Restart::Row& row : from_weaker.rows)
            if (row.name == "phi")
                for (double& phi : row.values) phi *= coupling_ratio;
        optimum.work = weak.solution.work;
        first_inner = inner_from_weaker;
    }
    JastrowFluid fluid(*optimum.tables, gas, start.empty() ? from_weaker : start);
    const Minimum minimum = descend(fluid, kind, gas, tolerance, first_inner);

    if (shift == Shift::derived) optimum.sc_shift = derived_shift(fluid, kind, minimum, tolerance);
    if (shift == Shift::as_published) optimum.sc_shift = published_shift(fluid, tolerance);
    Restart restart = fluid.restart(minimum.next_step);
    optimum.energy = minimum.energy;
    optimum.work.add({minimum.iterations, fluid.transform.count(), minimum.residual});
    optimum.g = std::move(fluid.hnc.g);
    optimum.S = std::move(fluid.hnc.S);
    optimum.smooth = std::move(fluid.smooth);
    return {std::move(optimum), std::move(restart)};
}

} // namespace jellium
