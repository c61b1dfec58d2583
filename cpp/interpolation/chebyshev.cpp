#include "interpolation/chebyshev.hpp"

#include "linear_algebra/least_squares.hpp"
#include "support/points.hpp"

namespace jellium {

Field Chebyshev::nodes(double low, double high, size_t count, Nodes kind) {
    const double inset = kind == Nodes::inner ? 0.5 : 0;
    return tabulate(count, [=](size_t i) {
        const double angle = pi * (double(i) + inset) / (double(count) - 1 + 2 * inset);
        return (low + high) / 2 - (high - low) / 2 * std::cos(angle);
    });
}

Chebyshev::Chebyshev(double low, double high, In x, In y)
    : centre_((low + high) / 2), radius_((high - low) / 2) {
    const size_t n = x.size();
    std::vector<Field> T{Field(n, 1.0),
                         tabulate(n, [&](size_t i) { return (x[i] - centre_) / radius_; })};
    for (size_t m = 2; m < n; ++m)
        T.push_back(tabulate(n, [&](size_t i) { return 2 * T[1][i] * T[m - 1][i] - T[m - 2][i]; }));
    series_[0] = least_squares(std::move(T), copied(y));
    for (size_t order = 1; order < series_.size(); ++order) {
        Field& slope = series_[order] = Field(n + 1, 0.0);
        for (size_t m = n - 1; m > 0; --m)
            slope[m - 1] = slope[m + 1] + 2 * double(m) * series_[order - 1][m] / radius_;
        slope[0] /= 2;
    }
}

// By Clenshaw's recurrence.
Jet Chebyshev::operator()(double x) const {
    const double t = (x - centre_) / radius_;
    const auto term = [&](size_t m) { return Jet{series_[0][m], series_[1][m], series_[2][m]}; };
    Jet next, after;
    for (size_t m = series_[0].size() - 1; m > 0; --m)
        after = std::exchange(next, term(m) + 2 * t * next - after);
    return term(0) + t * next - after;
}

double Chebyshev::last_term() const { return std::abs(series_[0].back()); }
double Chebyshev::largest_term() const { return largest_size(series_[0]); }

} // namespace jellium
