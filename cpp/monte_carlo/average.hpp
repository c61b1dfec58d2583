// The average of every observable over the walks, with its standard error. See "Twists" in
// docs/monte-carlo-theory.md.
#pragma once

#include "monte_carlo/walk.hpp"

namespace jellium {

// Of one observable.
struct Averaged {
    Field mean, standard_error;
    // A row for each walk. The sum of the rows' outer products is the covariance of the mean.
    std::vector<Field> deviations;
};

// Runs the walks, and repeats any that is stuck or lies far from the others.
//
// Each walk has a few regressors: known numbers that explain some of the scatter between walks, and
// are zero for the average that is wanted. An observable is fitted by a linear function of them.
// The fit at zero is its mean, and the scatter that is left gives its standard error.
class WalkAverage {
  public:
    // `walk_at` takes the numbers of a walk and of an attempt. Many threads may call it at once.
    using WalkAt = std::function<WalkResult(size_t index, size_t attempt)>;
    using RegressorsAt = std::function<Field(size_t index)>;
    WalkAverage(WalkAt walk_at, RegressorsAt regressors_at, size_t threads);

    // Until there are that many walks. It throws if a walk keeps going wrong.
    void extend(size_t count);

    size_t size() const { return walks_.size(); }
    const WalkResult& operator[](size_t index) const { return walks_[index].result; }
    Averaged of(const std::string& name) const;
    double acceptance() const;
    size_t repeats() const;

  private:
    struct Walk {
        WalkResult result = {};
        Field regressors;
        size_t attempts = 0;
        bool confirmed = false; // as lying far out for a reason
    };
    using Walks = std::vector<const Walk*>;
    struct Regression;

    Walks all_walks() const;
    void walk_until_unstuck(size_t index);
    // Of one walk's numbers together, from the walks' halves.
    static double noise_of(const std::string& name, const Walks& walks);
    std::optional<size_t> outlier_of(const std::string& name) const;
    bool repeat_an_outlier();

    WalkAt walk_at_;
    RegressorsAt regressors_at_;
    size_t threads_;
    std::vector<Walk> walks_;
};

} // namespace jellium
