// Where one solve leaves off, for the next to start from.
#pragma once

#include <algorithm>
#include <deque>
#include <string_view>

#include "transforms/grid.hpp"

namespace jellium {

// Named rows of samples. There are none for a cold start.
struct Restart {
    struct Row {
        std::string_view name;
        size_t pair; // of spins, if each has such a row
        Field values;
    };

    bool empty() const { return rows.empty(); }
    void add(std::string_view name, Field values, size_t pair = 0) {
        rows.push_back({name, pair, std::move(values)});
    }
    bool has(std::string_view name) const { return std::ranges::count(rows, name, &Row::name) > 0; }
    // It is refused if there is none.
    const Field& row(std::string_view name, size_t pair = 0) const;
    // A row of samples at (j + 1/2) dk, on a `grid` that may be another. It is zero for a cold
    // start.
    void read(std::string_view name, const Grid& grid, Out out, size_t pair = 0) const;

    std::vector<Row> rows;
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
