// The average over twists, with its standard error. See "Twists" in docs/monte-carlo.md.
#pragma once

#include "monte_carlo/walk.hpp"

namespace jellium {

// The twists of a run, in units of the reciprocal vectors: even points of a corner of the zone, or
// one twist again and again.
class Twists {
  public:
    Twists(const Cell& cell, std::optional<Vector> only, const Random& random);

    Vector operator[](size_t index) const;

    // How far the ideal gas's energies at a twist lie from their means over all twists.
    struct Offsets {
        double kinetic, exchange;
    };
    Offsets offsets(size_t index) const;
    double mean_kinetic_energy() const { return mean_.kinetic; }

  private:
    const Cell& cell_;
    std::optional<Vector> only_;
    EvenPoints points_;
    Offsets mean_{0, 0};
};

// Most of the scatter between twists follows that of the ideal gas, whose mean costs nothing. So
// the energies are regressed on its offsets, and what is left gives the standard error.
struct Regression {
    Regression(In energies, std::span<const Twists::Offsets> offsets);

    double mean, standard_error;
    Field residuals;
};

// Runs the walks, and repeats any that is stuck or lies far from the others.
class TwistAverage {
  public:
    // `walk_at` takes the numbers of a twist and of an attempt. Many threads may call it at once.
    using WalkAt = std::function<WalkResult(size_t twist, size_t attempt)>;
    using OffsetsAt = std::function<Twists::Offsets(size_t twist)>;
    TwistAverage(WalkAt walk_at, OffsetsAt offsets_at, size_t threads);

    // Until there are that many twists. It throws if a walk keeps going wrong.
    void extend(size_t count);

    size_t size() const { return walks_.size(); }
    double energy() const { return regression(&WalkResult::energy).mean; }
    double variational_energy() const { return regression(&WalkResult::variational_energy).mean; }
    double standard_error() const;
    double acceptance() const;
    size_t repeats() const;

  private:
    Regression regression(double WalkResult::* energy) const;
    // Of one walk's energy, from the walks' halves.
    double noise() const;
    WalkResult unstuck_walk(size_t twist);
    std::optional<size_t> outlier() const;
    void repeat_outliers();

    WalkAt walk_at_;
    OffsetsAt offsets_at_;
    size_t threads_;
    std::vector<WalkResult> walks_;
    std::vector<Twists::Offsets> offsets_;
    std::vector<size_t> attempts_;
    std::vector<bool> confirmed_; // as lying far out for a reason
};

} // namespace jellium
