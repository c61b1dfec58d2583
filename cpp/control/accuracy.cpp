#include "control/accuracy.hpp"

#include <algorithm>

#include "support/failure.hpp"

namespace jellium {
namespace {

// All of these set the reported error.

// An energy below this is that of the ideal gas, to rounding.
constexpr double no_energy = 1e-9;
// Terms that cancel to this fraction of the largest have no relative accuracy to speak of.
constexpr double cancelled = 1e-3;
// Of rtol. Below this the iterations' own tolerances matter, which the changes do not show.
constexpr double least_error = 0.1;
// A margin on an error that has been measured against a finer level.
constexpr double back_off = 2;
// The relative error that rounding leaves in any energy.
constexpr double rounding = 1e-13;
// One change proves only this share of an axis's gain, and an earlier one is allowed this many
// times that gain at each level.
constexpr double proven_share = 0.25, luckiest = 2;
// Changes that hardly fall are taken for a geometric series of ratio 1 / (1 + this).
constexpr double least_gain = 0.5;
// Of what is allowed, since the energy may yet shrink a little.
constexpr double usable_share = 0.98;

// From the changes that refining has made so far. Two resolutions can agree by accident, so a
// change is never believed in full.
double error_left(In changes, const Axis& axis, double wanted) {
    if (changes.size() < axis.levels) return INFINITY;
    const double last = changes.back();
    if (changes.size() == 1)
        return std::max(last / std::max(proven_share * axis.gain, 1.0), axis.least_share * wanted);

    // The rest of a geometric series, or what the change before implies, whichever is more.
    const double previous = changes[changes.size() - 2];
    const double gain_seen = last != 0 ? std::max(previous / last - 1, least_gain) : axis.gain;
    return std::max(last / std::min(axis.gain, gain_seen), previous / square(luckiest * axis.gain));
}

NotConverged out_of_reach(const std::string& failure, double reached) {
    const bool known = std::isfinite(reached);
    const std::string residual = known ? formatted(" (residual %.1e)", reached) : "";
    return NotConverged(failure + residual + ". Try a larger rtol", known ? reached : NAN);
}

} // namespace

Estimate Estimate::sum_of(std::vector<Term> terms) {
    double energy = 0;
    for (const Term& term : terms) energy += term.value;
    return {energy, std::move(terms)};
}

double Estimate::term(std::string_view name) const {
    for (const Term& own : terms)
        if (own.name == name) return own.value;
    throw std::logic_error("there is no term " + std::string(name));
}

double Estimate::largest_term() const {
    double largest = 0;
    for (const Term& term : terms) largest = std::max(largest, std::abs(term.value));
    return largest;
}

double Estimate::magnitude() const {
    return std::max({std::abs(energy), cancelled * largest_term(), no_energy});
}

double Goal::allowed(const Estimate& estimate) const {
    return std::max(rtol * estimate.magnitude(), atol);
}

Measure change_of_energy(double weight, double noise) {
    return [=](const Estimate& coarse, const Estimate& fine) {
        double in_terms = 0;
        for (const Term& term : fine.terms)
            in_terms = std::max(in_terms, std::abs(term.value - coarse.term(term.name)));
        return std::max(std::abs(fine.energy - coarse.energy),
                        weight * in_terms - noise * std::abs(fine.energy));
    };
}

double change_of_terms(const Estimate& coarse, const Estimate& fine) {
    double total = 0;
    for (const Term& term : fine.terms) total += std::abs(term.value - coarse.term(term.name));
    return total;
}

Refined refine(const AtLevels& solve, std::span<const Axis> axes, const Goal& goal,
               const std::string& failure) {
    std::vector<int> levels(axes.size(), 0);
    std::optional<Estimate> first = solve(levels);
    if (!first) throw out_of_reach(failure, NAN);
    Estimate best = std::move(*first), coarser;
    double total = 0;
    for (size_t index = 0; index < axes.size(); ++index) {
        const size_t axes_left = axes.size() - index;
        Field changes;
        double error, share;
        for (;;) {
            const double wanted = goal.allowed(best);
            error = error_left(changes, axes[index], wanted);
            share = usable_share * (wanted - total) / double(axes_left);
            if (error <= share) break;
            ++levels[index];
            std::optional<Estimate> finer = solve(levels);
            if (!finer) throw out_of_reach(failure, (total + error) / best.magnitude());
            changes.push_back(goal.measure(best, *finer));
            coarser = std::exchange(best, std::move(*finer));
        }
        // If the last level only confirmed the one before it, the next axis starts from that.
        const double error_before = back_off * (error + changes.back());
        if (axes_left > 1 && changes.size() > 1 && error_before <= share) {
            --levels[index];
            best = std::move(coarser);
            error = error_before;
        }
        total += error;
    }
    const double floor = std::max(least_error * goal.rtol, rounding) * best.magnitude();
    return {std::move(best), std::max(total, floor)};
}

} // namespace jellium
