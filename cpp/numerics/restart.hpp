// Where one solve leaves off, for the next to start from.
#pragma once

#include <deque>

#include "numerics/grid.hpp"

namespace jellium {

// Rows of functions of k, at (j + 1/2) dk. There are none for a cold start.
struct Restart {
    bool empty() const { return rows.empty(); }
    // That row on `grid`, which may be another one. It is zero for a cold start.
    void read(size_t index, const Grid& grid, Out out) const;

    std::vector<Field> rows;
    double dk = 0;
};

// What an iterative solver returns.
template <class Solution> struct Solved {
    Solution solution;
    Restart restart;
};

// What it took to get there.
struct Work {
    void add(const Work& later) {
        iterations += later.iterations;
        transforms += later.transforms;
        residual = later.residual;
    }

    size_t iterations = 0, transforms = 0;
    double residual = 0; // of the last iteration
};

// Predicts a restart from those at earlier values of a parameter x, all on one grid.
class Extrapolator {
  public:
    void record(double x, Restart restart);
    // The polynomial through as many recent records as it can safely use. It is empty unless the
    // last is within `reach` of x.
    Restart predict(double x, double reach) const;

  private:
    std::deque<std::pair<double, Restart>> records_; // newest first
};

} // namespace jellium
