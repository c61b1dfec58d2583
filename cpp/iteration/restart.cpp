#include "iteration/restart.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace jellium {
namespace {

// A cubic predicts to about the solvers' tolerance. A higher degree, or weights that add up to
// more than this, would mostly amplify the records' own errors.
constexpr size_t depth = 4;
constexpr double largest_amplification = 40;

} // namespace

const Field& Restart::row(std::string_view name, size_t pair) const {
    for (const Row& own : rows)
        if (own.name == name && own.pair == pair) return own.values;
    throw std::invalid_argument("the restart is that of another solver");
}

void Restart::read(std::string_view name, const Grid& grid, Out out, size_t pair) const {
    if (empty()) return std::fill(out.begin(), out.end(), 0.0);
    const In values = row(name, pair);
    if (values.size() < Grid::fewest_points)
        throw std::invalid_argument("the restart is too short");
    resample(values, dk, out, grid.dk);
}

void Extrapolator::record(double x, Restart restart) {
    const auto layout = [](const Restart::Row& row) {
        return std::tuple{row.name, row.pair, row.values.size()};
    };
    std::erase_if(records_, [&](const auto& old) {
        return std::abs(old.first - x) < 1e-9 ||
               !std::ranges::equal(old.second.rows, restart.rows, {}, layout, layout);
    });
    records_.emplace_front(x, std::move(restart));
    if (records_.size() > depth) records_.pop_back();
}

Restart Extrapolator::predict(double x, double reach) const {
    if (records_.empty() || std::abs(x - records_[0].first) > reach) return {};
    std::array<double, depth> weights;
    size_t count = records_.size();
    for (;; --count) {
        double amplification = 0;
        for (size_t a = 0; a < count; ++a) {
            weights[a] = 1;
            for (size_t b = 0; b < count; ++b)
                if (b != a)
                    weights[a] *= (x - records_[b].first) / (records_[a].first - records_[b].first);
            amplification += std::abs(weights[a]);
        }
        if (count == 1 || amplification <= largest_amplification) break;
    }
    Restart prediction = records_[0].second;
    for (size_t r = 0; r < prediction.rows.size(); ++r) {
        const Out out = prediction.rows[r].values;
        const In newest = records_[0].second.rows[r].values;
        for (size_t a = 1; a < count; ++a)
            each(out.size(),
                 [=, weight = weights[a], older = In(records_[a].second.rows[r].values)](size_t j) {
                     out[j] += weight * (older[j] - newest[j]);
                 });
    }
    return prediction;
}

} // namespace jellium
