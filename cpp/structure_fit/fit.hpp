// One linear fit of g and S to the pairs and the waves of a cell together.
#pragma once

#include "monte_carlo/average.hpp"
#include "structure_fit/model.hpp"
#include "structure_fit/pair_counts.hpp"

namespace jellium {

struct FittedCoefficients {
    // Of the dot product of `row` with them.
    double error_of(In row) const;

    Field values;
    // Of their errors: three standard errors, and what the data leave to the prior.
    std::vector<Field> covariance;
};

// The cell must outlive it.
class StructureFit {
  public:
    // The `theory` is of the gas that the cell holds.
    StructureFit(const Cell& cell, Theory theory);

    // What the walks must measure. Each walk's numbers become their differences from the theory.
    PureObservable observable() const;
    // The model's gas may differ a little from the cell's, as its polarisation can.
    FittedCoefficients fit(const Averaged& differences, const StructureModel& model) const;

  private:
    void subtract_theory(Measured& measured, Vector twist) const;

    PairCounts layout_;
    Theory theory_;
    Rule bin_rule_;  // two nodes in each bin, for (rho / 2) int d^dr
    Field expected_; // by the theory, with its S in channels
};

} // namespace jellium
