// Accuracy control for every theory: refine until the energy settles, and say by how much. See
// "The error" in docs/accuracy.md.
#pragma once

#include <optional>
#include <string>

#include "support/field.hpp"

namespace jellium {

inline constexpr double default_rtol = 1e-6, loosest_rtol = 0.1, tightest_rtol = 1e-12;

struct Term {
    std::string_view name;
    double value;
};

// The energy at one resolution, and its parts.
struct Estimate {
    static Estimate sum_of(std::vector<Term> terms);
    // What rtol is relative to: the energy, unless its terms all but cancel.
    double magnitude() const;
    double largest_term() const;
    double term(std::string_view name) const;

    double energy = 0;
    std::vector<Term> terms;
};

// How much a refinement changed an estimate.
using Measure = std::function<double(const Estimate& coarse, const Estimate& fine)>;

// The errors of the terms can cancel by accident in the energy, so they count too, with `weight`.
// `noise` is the relative error that a solver leaves in the terms, though not in the energy.
Measure change_of_energy(double weight = 1.0 / 3, double noise = 0);
// For terms that are separate integrals: the sum of their changes.
double change_of_terms(const Estimate& coarse, const Estimate& fine);

struct Goal {
    double allowed(const Estimate& estimate) const;

    double rtol;
    Measure measure;
    double atol = 0;
};

// One way of refining, such as the step of a grid.
struct Axis {
    double gain;               // safely below the factor by which a level cuts the error
    size_t levels = 1;         // how many to take at least. An error that falls unevenly needs two
    double least_share = 0.05; // of what is allowed, which is all that one change can prove
};

// The estimate at a level for each axis, or nothing if that is past the limit.
using AtLevels = std::function<std::optional<Estimate>(std::span<const int> levels)>;

struct Refined {
    Estimate estimate;
    double error;
};

// Meets the goal, or throws with a message that starts with `failure`. The errors of the axes add,
// so they are refined in turn. The estimate returned is the last that `solve` gave.
Refined refine(const AtLevels& solve, std::span<const Axis> axes, const Goal& goal,
               const std::string& failure);

} // namespace jellium
