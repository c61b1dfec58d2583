#include "monte_carlo/walk.hpp"

#include <numeric>

#include "numerics/points.hpp"

namespace jellium {
namespace {

// Of the projection time. The variational walk settles at its twist, and then measures. The
// weighted one then waits before it measures. Most of the way to the ground state takes a few
// correlation times, and the slow rest is spread over the whole walk.
constexpr double settling_share = 0.15, variational_share = 0.25, waiting_share = 0.5;
// In standard deviations: a local energy counts in a weight only up to this far from the mean.
constexpr double energy_cut = 6;
// A walker that has been refused this often in a row does not multiply. A population is stuck if
// one lasts as long as the second number, or if it accepts less than the third.
constexpr size_t refusals_to_freeze = 8, refusals_when_stuck = 150;
constexpr double least_acceptance = 0.6;
// A walker that is settling takes shorter steps after so many refusals in a row.
constexpr size_t patience = 2;

size_t steps_for(double time, double time_step) {
    return std::max<size_t>(size_t(std::ceil(time / time_step)), 2);
}

// A fixed number of walkers, which diffusion Monte Carlo weights and then combs.
class Population {
  public:
    Population(Mover mover, const WalkPlan& plan, const std::vector<Field>& starts, Random random)
        : mover_(std::move(mover)), plan_(plan), random_(random) {
        const auto first = size_t(random_.uniform() * double(starts.size()));
        for (size_t w = 0; w < plan.walkers; ++w) {
            const size_t stride = std::max<size_t>(starts.size() / plan.walkers, 1);
            walkers_.push_back(mover_.place(starts[(first + w * stride) % starts.size()]));
        }
    }

    // The starts sample the guide at another twist, so one may lie on a node of this guide. Only
    // whole steps that are accepted carry it away, so only those count towards the time.
    void settle(double time) {
        const size_t steps = steps_for(time, plan_.time_step);
        for (Walker& walker : walkers_)
            for (size_t made = 0, tried = 0; made < steps && tried < steps + refusals_when_stuck;
                 ++tried) {
                const bool whole = walker.refusals <= patience;
                mover_.settle(walker, plan_.time_step, random_);
                made += whole && walker.refusals == 0;
            }
    }

    // The mean local energy over that time, with no weights.
    double sample(double time) {
        const size_t steps = steps_for(time, plan_.time_step);
        double total = 0;
        for (size_t step = 0; step < steps; ++step)
            for (Walker& walker : walkers_) {
                move(walker);
                total += walker.energy;
            }
        return total / double(steps * walkers_.size());
    }

    struct Step {
        double energy;     // the weighted mean
        double log_weight; // of the mean weight, which the comb takes out
    };
    // A refused move takes no time, so the weights have the time step times the acceptance.
    Step diffuse(double reference) {
        const double time = plan_.time_step * acceptance(), cut = energy_cut * plan_.spread;
        const auto above = [&](const Walker& walker) {
            return std::clamp(walker.energy - reference, -cut, cut);
        };
        Field weights;
        double energy = 0;
        for (Walker& walker : walkers_) {
            const double before = above(walker);
            move(walker);
            const double weight = std::exp(-time * (before + above(walker)) / 2);
            weights.push_back(walker.refusals < refusals_to_freeze ? weight
                                                                   : std::min(weight, 1.0));
            energy += weights.back() * walker.energy;
        }
        const double mean_weight = mean(weights);
        comb(weights, mean_weight);
        return {energy / (mean_weight * double(weights.size())), std::log(mean_weight)};
    }

    double acceptance() const { return accepted_ / double(moves_); }
    bool stuck() const {
        return most_refusals_ >= refusals_when_stuck || !(acceptance() > least_acceptance);
    }

  private:
    void move(Walker& walker) {
        accepted_ += mover_.move(walker, plan_.time_step, random_);
        ++moves_;
        most_refusals_ = std::max(most_refusals_, walker.refusals);
    }

    // Evenly spaced teeth from a random start each pick a walker, by its share of the weight. Those
    // that are picked twice take the places of those that are missed.
    void comb(In weights, double mean_weight) {
        std::vector<size_t> spare, missed;
        double tooth = random_.uniform(), reached = 0;
        for (size_t w = 0; w < weights.size(); ++w) {
            size_t picks = 0;
            for (reached += weights[w] / mean_weight; tooth < reached; ++tooth)
                if (++picks > 1) spare.push_back(w);
            if (picks == 0) missed.push_back(w);
        }
        for (size_t n = 0; n < std::min(spare.size(), missed.size()); ++n)
            walkers_[missed[n]] = walkers_[spare[n]];
    }

    Mover mover_;
    const WalkPlan& plan_;
    Random random_;
    std::vector<Walker> walkers_;
    double accepted_ = 0;
    size_t moves_ = 0, most_refusals_ = 0;
};

// Over the steps from `first` to `end`. Holding the population fixed biases the energy upwards. So
// each step has the weight that the comb took out of it and of the `memory` steps before it.
double mixed_estimate(const std::vector<Population::Step>& steps, size_t first, size_t end,
                      size_t memory) {
    Field logarithms;
    double running = 0;
    for (size_t t = 0; t < end; ++t) {
        running += steps[t].log_weight - (t >= memory ? steps[t - memory].log_weight : 0);
        if (t >= first) logarithms.push_back(running);
    }
    const double largest = std::ranges::max(logarithms);
    double energy = 0, weight = 0;
    for (size_t t = first; t < end; ++t) {
        const double own = std::exp(logarithms[t - first] - largest);
        energy += own * steps[t].energy, weight += own;
    }
    return energy / weight;
}

} // namespace

Mover::Mover(const Cell& cell, const Guide& guide, const Orbitals& orbitals, Precision precision)
    : particles_(cell.particles), evaluate_(LocalEnergy::make(cell, guide, orbitals, precision)) {}

Walker Mover::place(Field positions) {
    Evaluation guide = evaluate_->whole(positions);
    const double energy = guide.local_energy();
    return {std::move(positions), std::move(guide), energy};
}

// 2 tau grad ln |Psi|. Near a node that diverges, so each particle's is limited as Umrigar,
// Nightingale and Runge do (J. Chem. Phys. 99, 2865, 1993). At a node all the particles of a
// species have a large gradient at once. Their limited drifts would then add up to a jump that has
// no way back, and is always refused. So whatever the whole gradient has in excess limits each.
Field Mover::drift(In gradient, double time_step) const {
    const size_t N = particles_;
    const double excess = dot(gradient, gradient) - double(gradient.size()) / (2 * time_step);
    Field factor(N, std::max(excess, 0.0)), step(gradient.size());
    for (size_t first = 0; first < gradient.size(); first += N)
        each(N, [&, first](size_t i) { factor[i] += square(gradient[first + i]); });
    each(N, [&, time_step](size_t i) {
        factor[i] = 4 * time_step / (1 + std::sqrt(1 + 2 * time_step * factor[i]));
    });
    for (size_t first = 0; first < gradient.size(); first += N)
        each(N, [&, first](size_t i) { step[first + i] = factor[i] * gradient[first + i]; });
    return step;
}

double Mover::move(Walker& walker, double time_step, Random& random) {
    const size_t n = walker.positions.size();
    const double width = std::sqrt(2 * time_step);
    const Field noise = random.normal(n), forth = drift(walker.guide.gradient, time_step);
    Walker moved = place(tabulate(
        n, [&, width](size_t i) { return walker.positions[i] + forth[i] + width * noise[i]; }));

    // The noise that the way back would need.
    const Field back = drift(moved.guide.gradient, time_step);
    const double back_noise = sum(n, [&, per_width = 1 / width](size_t i) {
        return square(noise[i] + (forth[i] + back[i]) * per_width);
    });
    const double log_odds =
        2 * (moved.guide.log_psi - walker.guide.log_psi) + (dot(noise, noise) - back_noise) / 2;
    const double chance =
        std::isfinite(log_odds + moved.energy) ? std::exp(std::min(log_odds, 0.0)) : 0;
    if (random.uniform() < chance)
        walker = std::move(moved);
    else
        ++walker.refusals;
    return chance;
}

double Mover::settle(Walker& walker, double time_step, Random& random) {
    constexpr double shortening = 0.2;
    const size_t overdue = std::max(walker.refusals, patience) - patience;
    return move(walker, time_step * std::pow(shortening, double(overdue)), random);
}

size_t WalkPlan::evaluations() const {
    return walkers *
           steps_for((waiting_share + settling_share + variational_share) * projection_time +
                         measuring_time,
                     time_step);
}

WalkResult walk(const Cell& cell, const Guide& guide, const Orbitals& orbitals,
                const WalkPlan& plan, const std::vector<Field>& starts, Random random) {
    Population population(Mover(cell, guide, orbitals, plan.precision), plan, starts, random);

    // 1. Without weights, the walkers sample |Psi|^2.
    population.settle(settling_share * plan.projection_time);
    const double variational = population.sample(variational_share * plan.projection_time);

    // 2. With them, they come to sample Psi times the lowest state that has its phase.
    const size_t first = steps_for(waiting_share * plan.projection_time, plan.time_step);
    const size_t end = first + steps_for(plan.measuring_time, plan.time_step),
                 middle = (first + end) / 2;
    std::vector<Population::Step> steps;
    while (steps.size() < end && !population.stuck())
        steps.push_back(population.diffuse(variational));
    if (steps.size() < end) return {NAN, NAN, NAN, population.acceptance(), true};

    const auto estimate = [&](size_t from, size_t to) {
        return mixed_estimate(steps, from, to, steps_for(plan.projection_time, plan.time_step)) /
               double(cell.particles);
    };
    const double energy = estimate(first, end);
    return {.energy = energy,
            .variational_energy = variational / double(cell.particles),
            .noise = (estimate(first, middle) - estimate(middle, end)) / 2,
            .acceptance = population.acceptance(),
            .stuck = !std::isfinite(energy)};
}

} // namespace jellium
