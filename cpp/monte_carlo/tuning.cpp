#include "monte_carlo/tuning.hpp"

#include "linear_algebra/least_squares.hpp"
#include "support/failure.hpp"
#include "support/parallel.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// The first time step, and the longest. A longer one is biased even where it is accepted.
constexpr double first_time_step = 0.004, longest_time_step = 0.02;
// The chains reach equilibrium in so many rounds, after each of which the time step is adjusted.
constexpr size_t warming_rounds = 5, moves_per_round = 12;
// A chain takes `moves_to_settle` after each change of the guide, before it gives samples.
constexpr size_t moves_to_settle = 8, moves_between_samples = 4;
// In robust standard deviations: an energy this far out has half the weight.
constexpr double outlier = 3;
// The most that one step may spread ln |Psi|, so that its samples still speak for the new guide.
constexpr double largest_spread = 1;
// A step that raises the spread of the energy is cut to this share, a few times.
constexpr double damping = 0.4;
constexpr size_t most_dampings = 3;
// Shrinks a step's components that the samples hardly fix.
constexpr double ridge = 0.01;
// A shape that no sample reaches, as in an empty core, would run away. So a step of a parameter's
// whole scale costs as much as one energy that is off by this many standard deviations.
constexpr double cost_of_scale = 2;
// Of its scale: the change of a parameter from which a derivative is found.
constexpr double difference_share = 0.02;
// A dilute gas has further to go. So the rough steps grow in number with the standard deviation of
// the local energy, taken over the root of the number of particles.
constexpr double fewest_rough_steps = 2.5, rough_steps_per_spread = 4, most_rough_steps = 12;
// The springs of a crystal's longest waves hardly show in the variance, and the walk is slow to
// mend them. So they are averaged over at least so many steps.
constexpr double fewest_steps_for_crystal = 5;
// Those waves also outlast the chains, so a crystal's correlation time is longer than it seems.
constexpr double for_longest_phonons = 1.5;
constexpr size_t tuning_attempts = 3;

// The roots of Cauchy's weights, which keep a rare energy near a node from steering the fit.
Field root_weights(In energies) {
    constexpr double deviation_per_median = 1.4826; // of a normal distribution
    const double centre = median(copied(energies));
    const Field distances =
        tabulate(energies.size(), [&](size_t i) { return std::abs(energies[i] - centre); });
    const double scale = std::max(outlier * deviation_per_median * median(distances), 1e-300);
    return tabulate(energies.size(),
                    [&](size_t i) { return 1 / std::sqrt(1 + square(distances[i] / scale)); });
}

// The values less their weighted mean, each times the root of its weight.
Field centred(In values, In roots) {
    const double centre =
        sum(values.size(), [&](size_t i) { return square(roots[i]) * values[i]; }) /
        dot(roots, roots);
    return tabulate(values.size(), [&](size_t i) { return roots[i] * (values[i] - centre); });
}

double robust_spread(In energies) {
    const Field deviations = centred(energies, root_weights(energies));
    return dot(deviations, deviations);
}

class Tuner {
  public:
    Tuner(const GuideFamily& family, Vector twist, const TuningPlan& plan, const Random& random)
        : cell_(family.cell), family_(family), twist_(twist), plan_(plan), traces_(plan.chains) {
        for (size_t c = 0; c < plan.chains; ++c) {
            streams_.push_back(random.branch(c));
            chains_.push_back(spread_out(streams_.back()));
        }
        for (const GuideParameter& parameter : family.parameters)
            values_.push_back(parameter.start);
        for (size_t round = 0; round < warming_rounds; ++round) run_chains(moves_per_round, 0);
    }

    // Samples the guide. Its statistics count with that share against the earlier ones.
    void measure(size_t samples_per_chain, double share) {
        const double found = sample(samples_per_chain);
        if (steps_ == 0) first_variance_ = found;
        variance_ += share * (found - variance_);
        correlation_time_ += share * (correlation_time() - correlation_time_);
    }

    // The same, and then it takes that share of a step.
    void improve(size_t samples_per_chain, double share) {
        measure(samples_per_chain, share);
        if (finite()) move_parameters(steps_++ == 0, share);
        plan_.advance(size_t(plan_.evaluations_of_step(samples_per_chain)));
    }

    bool is_rough() const {
        const double spread = std::sqrt(variance_ / double(cell_.particles));
        return double(steps_) <
               std::min(fewest_rough_steps + rough_steps_per_spread * spread, most_rough_steps);
    }
    bool finite() const { return std::isfinite(variance_); }
    double growth() const { return variance_ / first_variance_; }

    Tuned result() const {
        std::vector<std::vector<Field>> chains(plan_.chains);
        for (size_t i = 0; i < samples_.size(); ++i)
            chains[i * plan_.chains / samples_.size()].push_back(samples_[i].positions);
        const double time = correlation_time_ * (family_.sites().empty() ? 1 : for_longest_phonons);
        return {values_, chains, first_variance_, variance_, time_step_, time};
    }

  private:
    // Fresh configurations of the present guide. It returns the variance of their energy.
    double sample(size_t per_chain) {
        samples_.resize(plan_.chains * per_chain);
        run_chains(moves_to_settle, per_chain);
        Field all;
        for (const Field& trace : traces_) all.insert(all.end(), trace.begin(), trace.end());
        return variance(all);
    }

    void move_parameters(bool first, double share) {
        const Field energies =
            tabulate(samples_.size(), [&](size_t i) { return samples_[i].energy; });
        Field step = newton_step(energies, first);
        for (double& part : step) part *= share;
        keep_admitted(step);
        for (size_t attempt = 0; attempt <= most_dampings; ++attempt) {
            Field trial = values_;
            add_multiple(trial, 1, step);
            const Changes found = changes_to(trial);
            const double spread = std::sqrt(variance(found.log_psi));
            if (spread < largest_spread && robust_spread(found.energy) < robust_spread(energies)) {
                values_ = std::move(trial);
                return;
            }
            for (double& part : step)
                part *= spread > largest_spread ? std::min(0.8 * largest_spread / spread, 0.8)
                                                : damping;
        }
    }

    // Shortens a step that would take a factor past its limits, and leaves it room to spare.
    void keep_admitted(Out step) const {
        constexpr double room = 1.2, cut = 0.8;
        constexpr size_t most_cuts = 100;
        for (size_t cuts = 0; cuts < most_cuts; ++cuts) {
            Field beyond = values_;
            add_multiple(beyond, room, step);
            if (family_.admits(beyond)) return;
            for (double& part : step) part *= cut;
        }
    }

    // Half the sum of the autocorrelation over all lags, as far as it is clear of the noise.
    double correlation_time() const {
        constexpr double noise_level = 0.05;
        double centre = 0;
        for (const Field& trace : traces_) centre += mean(trace) / double(traces_.size());
        const auto covariance = [&](size_t lag) {
            double total = 0;
            for (const Field& trace : traces_)
                for (size_t t = lag; t < trace.size(); ++t)
                    total += (trace[t] - centre) * (trace[t - lag] - centre) /
                             double(trace.size() - lag);
            return total;
        };
        double steps = 0.5;
        for (size_t lag = 1;
             2 * lag < traces_[0].size() && covariance(lag) > noise_level * covariance(0); ++lag)
            steps += covariance(lag) / covariance(0);
        return steps * time_step_;
    }

    // Of each sample: its energy with another guide, and the change of its ln |Psi|.
    struct Changes {
        Field energy, log_psi;
    };

    // No two of these particles are close, within a species or between two. A crystal has its
    // sites.
    Field spread_out(Random& random) const {
        constexpr double jitter = 0.15;
        const size_t N = cell_.particles;
        const EvenPoints points(int(cell_.dimension), random.branch(0));
        Field positions = random.normal(cell_.dimension * N);
        for (size_t n = 0; n < positions.size(); ++n) {
            positions[n] *= jitter;
            if (!family_.sites().empty())
                positions[n] += family_.sites()[n];
            else
                for (size_t a = 0; a < cell_.dimension; ++a)
                    positions[n] += points[n % N][a] * cell_.frame.axes[a][n / N];
        }
        return positions;
    }

    void run_chains(size_t settling, size_t samples) {
        const Guide guide = family_.with(values_, twist_);
        const size_t moves = settling + samples * moves_between_samples;
        const double accepted = parallel_sum(plan_.chains, plan_.threads, [&](size_t c) {
            Mover mover(LocalEnergy::make(cell_, guide, plan_.precision));
            Walker walker = mover.place(chains_[c]);
            double probabilities = 0;
            for (size_t n = 0; n < settling; ++n)
                probabilities += mover.settle(walker, time_step_, streams_[c]);
            traces_[c].clear();
            for (size_t s = 0; s < samples; ++s) {
                for (size_t n = 0; n < moves_between_samples; ++n) {
                    probabilities += mover.move(walker, time_step_, streams_[c]);
                    traces_[c].push_back(walker.energy);
                }
                samples_[c * samples + s] = walker;
            }
            chains_[c] = walker.positions;
            return probabilities;
        });
        // The rejected moves grow as the 3/2 power of the time step.
        const double rejected = 1 - accepted / double(plan_.chains * moves);
        const double ratio = std::pow((1 - plan_.acceptance) / std::max(rejected, 1e-3), 2.0 / 3);
        time_step_ = std::min(time_step_ * std::clamp(ratio, 0.3, 2.0), longest_time_step);
    }

    // visit(sample's number, evaluator), for one of several `parts` of the samples.
    template <class Visit>
    void each_sample(const Guide& guide, size_t part, size_t parts, Visit visit) const {
        const auto evaluate = LocalEnergy::make(cell_, guide, plan_.precision);
        for (size_t i = part; i < samples_.size(); i += parts) visit(i, *evaluate);
    }

    Changes changes_to(In trial) const {
        const Guide guide = family_.with(trial, twist_);
        Changes found{Field(samples_.size()), Field(samples_.size())};
        const size_t parts = std::min(plan_.threads, plan_.chains);
        parallel_for(parts, parts, [&](size_t part) {
            each_sample(guide, part, parts, [&](size_t i, LocalEnergy& evaluate) {
                const Evaluation other = evaluate(samples_[i].positions);
                found.energy[i] = other.local_energy();
                found.log_psi[i] = other.log_psi - samples_[i].guide.log_psi;
            });
        });
        return found;
    }

    // Of the energy by one parameter, for a part of the samples. A parameter that adds f to ln Psi
    // needs no new determinant: the derivative is -(del^2 f + 2 grad f . grad ln |Psi|).
    void find_derivatives(size_t p, size_t part, size_t parts, Out slopes) const {
        const GuideParameter& parameter = family_.parameters[p];
        if (parameter.additive)
            return each_sample(parameter.shape, part, parts, [&](size_t i, LocalEnergy& evaluate) {
                const Evaluation f = evaluate(samples_[i].positions);
                slopes[i] = -(f.laplacian + 2 * dot(f.gradient, samples_[i].guide.gradient));
            });
        Field moved = values_;
        const double step = difference_share * parameter.scale;
        moved[p] += step;
        each_sample(family_.with(moved, twist_), part, parts, [&](size_t i, LocalEnergy& evaluate) {
            slopes[i] =
                (evaluate(samples_[i].positions).local_energy() - samples_[i].energy) / step;
        });
    }

    // By each parameter. The last parameters cost the most, so the threads start with those.
    std::vector<Field> derivatives(bool first) const {
        const size_t count = values_.size(),
                     parts = std::min((plan_.threads + 3) / 4, plan_.chains);
        std::vector<Field> slopes(count, Field(samples_.size(), 0.0));
        parallel_for(count * parts, plan_.threads, [&](size_t task) {
            const size_t p = count - 1 - task / parts;
            if (!(first && family_.parameters[p].waits))
                find_derivatives(p, task % parts, parts, slopes[p]);
        });
        return slopes;
    }

    // The step that would leave the least variance, if the energies were linear in the parameters.
    Field newton_step(In energies, bool first) const {
        const size_t count = values_.size(), n = energies.size();
        const Field roots = root_weights(energies);
        const double deviation = std::sqrt(robust_spread(energies) / double(n));
        std::vector<Field> columns = derivatives(first);
        for (size_t p = 0; p < count; ++p) {
            Field& column = columns[p] = centred(columns[p], roots);
            const double size = std::sqrt(dot(column, column));
            column.resize(n + count, 0.0);
            column[n + p] =
                std::hypot(ridge * size, cost_of_scale * deviation / family_.parameters[p].scale);
        }
        Field wanted = centred(energies, roots);
        for (double& value : wanted) value = -value;
        wanted.resize(n + count, 0.0);
        return least_squares(std::move(columns), std::move(wanted));
    }

    const Cell& cell_;
    const GuideFamily& family_;
    Vector twist_;
    const TuningPlan& plan_;
    size_t steps_ = 0;
    Field values_; // of the parameters
    double time_step_ = first_time_step, first_variance_ = 0, variance_ = 0, correlation_time_ = 0;
    std::vector<Random> streams_;
    std::vector<Field> chains_; // where each has got to
    std::vector<Walker> samples_;
    std::vector<Field> traces_; // of each chain: its energy after every move
};

} // namespace

double TuningPlan::evaluations_of_step(size_t samples_per_chain) const {
    // Of each sample: seven whole ones, a quarter for each of the rest, and the step's check.
    constexpr size_t for_derivatives = 11;
    return double(
        chains * (moves_to_settle + samples_per_chain * (moves_between_samples + for_derivatives)));
}

double TuningPlan::fewest_evaluations() const {
    return (fewest_rough_steps + 1) * evaluations_of_step(rough_samples) +
           evaluations_of_step(averaged_samples);
}

Tuned tune(const GuideFamily& family, Vector twist, const TuningPlan& plan, const Random& random) {
    double growth = NAN;
    for (size_t attempt = 0; attempt < tuning_attempts; ++attempt) {
        // A small cell has few pairs in each sample, so it takes more samples. So does each new
        // attempt.
        const size_t usual = usual_particles(family.cell.lattice.space);
        const size_t more = std::clamp<size_t>(usual / family.cell.particles, 1, 4) << attempt;
        const size_t rough = more * plan.rough_samples, averaged = more * plan.averaged_samples;
        Tuner tuner(family, twist, plan, random.branch(attempt));
        do tuner.improve(rough, 1);
        while (tuner.finite() && tuner.is_rough());
        if (tuner.finite()) tuner.improve(averaged, 1);
        if (growth = tuner.growth(); !(growth <= plan.largest_growth)) continue;

        // With these shares, the parameters are a mean of what the whole steps would reach. Its
        // weights rise as the root of the step's number, so it forgets a start that was still off.
        const auto share_of = [](double step) { return 1.5 / (step + 0.5); };
        const double steps =
            std::max(std::ceil(plan.budget(tuner.result()) / plan.evaluations_of_step(averaged)),
                     family.sites().empty() ? 1 : fewest_steps_for_crystal);
        double step = 2;
        for (; step <= steps && tuner.finite(); ++step) tuner.improve(averaged, share_of(step));
        if (tuner.finite()) tuner.measure(averaged, share_of(step));
        if (growth = tuner.growth(); growth <= plan.largest_growth) return tuner.result();
    }
    throw NotConverged(
        formatted("the tuning of the guide diverged %zu times: the variance grew by a factor of "
                  "%.2g. Try another seed, or backflow=False",
                  tuning_attempts, growth),
        growth);
}

} // namespace jellium
