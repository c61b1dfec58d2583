#include "monte_carlo/walk.hpp"

#include "support/points.hpp"

namespace jellium {
namespace {

// Of the projection time. The variational walk settles at its twist, and then measures. The
// weighted walk then waits before it measures. Most of the way to the ground state takes a few
// correlation times, and the slow rest is spread over the whole walk.
constexpr double settling_share = 0.15, variational_share = 0.25, waiting_share = 0.5;
// A long walk lengthens its variational part to this share of the measuring time, since the curves
// and the potential energy need both.
constexpr double variational_over_measuring = 0.12;
// In standard deviations: a local energy counts in a weight only up to this far from the mean.
constexpr double energy_cut = 6;
// A walker does not multiply once `rejections_to_freeze` of its moves in a row have been rejected.
// A population is stuck if a walker reaches `rejections_when_stuck`, or if its acceptance is below
// `least_acceptance`.
constexpr size_t rejections_to_freeze = 8, rejections_when_stuck = 150;
constexpr double least_acceptance = 0.6;

size_t steps_for(double time, double time_step) {
    return std::max<size_t>(size_t(std::ceil(time / time_step)), 2);
}

double variational_time(const WalkPlan& plan) {
    return std::max(variational_share * plan.projection_time,
                    variational_over_measuring * plan.measuring_time);
}

struct Moves {
    void add(double acceptance_probability) { accepted += acceptance_probability, ++count; }
    double acceptance() const { return accepted / count; }

    double accepted = 0, count = 0;
};

// A fixed number of walkers, each with a weight. The mean weight is 1.
class Population {
  public:
    Population(Mover mover, const WalkPlan& plan, const std::vector<Field>& starts, Random random)
        : weights(plan.walkers, 1.0), mover_(std::move(mover)), plan_(plan), random_(random) {
        const auto first = size_t(random_.uniform() * double(starts.size()));
        const size_t stride = std::max<size_t>(starts.size() / plan.walkers, 1);
        for (size_t w = 0; w < plan.walkers; ++w)
            walkers.push_back(mover_.place(starts[(first + w * stride) % starts.size()]));
    }

    // The starts sample the guide at another twist, so one may lie on a node of this guide. Only
    // whole steps that are accepted carry it away, so only those count.
    void settle(size_t steps) {
        for (Walker& walker : walkers)
            for (size_t made = 0, tried = 0; made < steps && tried < steps + rejections_when_stuck;
                 ++tried) {
                const bool whole = !Mover::is_waiting(walker);
                mover_.settle(walker, plan_.variational_step, random_);
                made += whole && walker.rejections == 0;
            }
        for (Walker& walker : walkers) mover_.measure(walker);
    }

    // One step of the variational walk. It returns the mean local energy.
    double sample() {
        double total = 0;
        for (Walker& walker : walkers)
            move(walker, plan_.variational_step), total += walker.energy.real;
        return total / double(walkers.size());
    }

    // One step of the weighted walk. It returns the logarithm of the mean weight, which it then
    // takes out. A rejected move takes no time, so the weights have the time step times the
    // acceptance.
    double diffuse(double reference) {
        const auto above = [&, cut = energy_cut * plan_.spread](const Walker& walker) {
            return std::clamp(walker.energy.real - reference, -cut, cut);
        };
        Field mean_above(walkers.size()); // before and after the move
        for (size_t w = 0; w < walkers.size(); ++w) {
            const double before = above(walkers[w]);
            weighted_moves.add(move(walkers[w], plan_.time_step));
            mean_above[w] = (before + above(walkers[w])) / 2;
        }
        const double time = plan_.time_step * weighted_moves.acceptance();
        for (size_t w = 0; w < walkers.size(); ++w) {
            weights[w] = std::exp(-time * mean_above[w]);
            if (walkers[w].rejections >= rejections_to_freeze)
                weights[w] = std::min(weights[w], 1.0);
        }
        const double mean_weight = mean(weights);
        for (double& weight : weights) weight /= mean_weight;
        return std::log(mean_weight);
    }

    // Reconfiguration of the population, which is also called the comb. Evenly spaced teeth from a
    // random start each pick a walker, by its share of the weight. Walkers that are picked twice
    // take the places of walkers that are missed.
    void reconfigure() {
        std::vector<size_t> spare, missed;
        double tooth = random_.uniform(), reached = 0;
        for (size_t w = 0; w < weights.size(); ++w) {
            size_t picks = 0;
            for (reached += std::exchange(weights[w], 1.0); tooth < reached; ++tooth)
                if (++picks > 1) spare.push_back(w);
            if (picks == 0) missed.push_back(w);
        }
        for (size_t n = 0; n < std::min(spare.size(), missed.size()); ++n)
            walkers[missed[n]] = walkers[spare[n]];
    }

    bool stuck() const {
        return most_rejections_ >= rejections_when_stuck ||
               !(all_moves_.acceptance() > least_acceptance);
    }

    std::vector<Walker> walkers;
    Field weights;
    Moves weighted_moves;

  private:
    // It returns the acceptance probability.
    double move(Walker& walker, double time_step) {
        const double probability = mover_.move_and_measure(walker, time_step, random_);
        all_moves_.add(probability);
        most_rejections_ = std::max(most_rejections_, walker.rejections);
        return probability;
    }

    Mover mover_;
    const WalkPlan& plan_;
    Random random_;
    Moves all_moves_;
    size_t most_rejections_ = 0;
};

// The sums of one observable over each half of a stretch of steps.
class Accumulator {
  public:
    Accumulator(const Observable& observable, size_t steps, double time_step)
        : name(observable.name), measure_(observable.make_measure()), steps_(steps),
          interval_(std::clamp<size_t>(size_t(observable.spacing / time_step), 1, steps / 2)),
          sums_{Field(observable.size, 0.0), Field(observable.size, 0.0)} {}

    void add(size_t step, const Population& population, double step_weight) {
        if ((steps_ - 1 - step) % interval_ != 0) return;
        const size_t half = 2 * step >= steps_;
        for (size_t w = 0; w < population.walkers.size(); ++w)
            measure_(population.walkers[w], step_weight * population.weights[w], sums_[half]);
        weights_[half] += step_weight * double(population.walkers.size());
    }

    Measured result() const {
        const auto& [early, late] = sums_;
        const auto [early_weight, late_weight] = weights_;
        Measured found;
        for (size_t i = 0; i < early.size(); ++i) {
            found.values.push_back((early[i] + late[i]) / (early_weight + late_weight));
            found.noise.push_back((early[i] / early_weight - late[i] / late_weight) / 2);
        }
        return found;
    }

    std::string name;

  private:
    Observable::Measure measure_;
    size_t steps_, interval_;
    std::array<Field, 2> sums_;
    std::array<double, 2> weights_{};
};

} // namespace

double WalkPlan::starting_time() const {
    return (waiting_share + settling_share) * projection_time;
}

double WalkPlan::evaluations() const {
    const double unweighted = settling_share * projection_time + variational_time(*this);
    const double weighted = waiting_share * projection_time + measuring_time;
    return double(walkers) * (unweighted / variational_step + weighted / time_step);
}

WalkResult walk(Mover mover, const WalkPlan& plan, const std::vector<Observable>& observables,
                const std::vector<Field>& starts, Random random) {
    const auto steps_of = [&](double share) {
        return steps_for(share * plan.projection_time, plan.time_step);
    };
    const size_t sampled = steps_for(variational_time(plan), plan.variational_step);
    const size_t waited = steps_of(waiting_share);
    const size_t measured = steps_for(plan.measuring_time, plan.time_step);
    std::vector<Accumulator> variational, mixed;
    for (const Observable& observable : observables) {
        if (observable.average == Observable::Average::mixed)
            mixed.emplace_back(observable, measured, plan.time_step);
        else
            variational.emplace_back(observable, sampled, plan.variational_step);
    }

    // 1. Without weights, the walkers sample |Psi|^2.
    Population population(std::move(mover), plan, starts, random);
    population.settle(steps_for(settling_share * plan.projection_time, plan.variational_step));
    double reference = 0;
    for (size_t step = 0; step < sampled; ++step) {
        reference += population.sample() / double(sampled);
        for (Accumulator& sums : variational) sums.add(step, population, 1);
    }

    // 2. With weights, they come to sample Psi times the lowest state that has its phase. Holding
    // the population fixed would bias that average. So each step counts with the mean weights that
    // were taken out over the last projection time.
    const size_t memory = steps_of(1);
    Field log_weights;
    double remembered = 0, at_first = 0;
    for (size_t step = 0; step < waited + measured; ++step) {
        if (population.stuck()) return {{}, 0, true};
        log_weights.push_back(population.diffuse(reference));
        remembered += log_weights[step] - (step >= memory ? log_weights[step - memory] : 0);
        if (step == waited) at_first = remembered;
        if (step >= waited)
            for (Accumulator& sums : mixed)
                sums.add(step - waited, population, std::exp(remembered - at_first));
        population.reconfigure();
    }

    WalkResult result{{}, population.weighted_moves.acceptance(), false};
    for (const auto& stage : {variational, mixed})
        for (const Accumulator& sums : stage) {
            const Measured& found = result.measured[sums.name] = sums.result();
            result.stuck |= !all_finite(found.values) || !all_finite(found.noise);
        }
    return result;
}

} // namespace jellium
