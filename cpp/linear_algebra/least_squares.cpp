#include "linear_algebra/least_squares.hpp"

#include "support/points.hpp"

namespace jellium {

// Gram and Schmidt's process, done twice, makes the columns Q R. Then R c = Q^T values.
Field least_squares(std::vector<Field> columns, Field values) {
    constexpr double dependent = 1e-12; // of a column's length
    const size_t n = columns.size();
    columns.push_back(std::move(values));
    std::vector<Field> R(n + 1, Field(n, 0.0)); // by columns
    for (size_t j = 0; j <= n; ++j) {
        const double whole = std::sqrt(dot(columns[j], columns[j]));
        for (int pass = 0; pass < 2; ++pass)
            for (size_t i = 0; i < j; ++i) {
                const double shared = dot(columns[i], columns[j]);
                add_multiple(columns[j], -shared, columns[i]);
                R[j][i] += shared;
            }
        if (j == n) break;
        const double left = std::sqrt(dot(columns[j], columns[j]));
        R[j][j] = left > dependent * whole ? left : INFINITY;
        for (double& entry : columns[j]) entry /= R[j][j];
    }
    Field coefficients = R[n];
    for (size_t j = n; j-- > 0;) {
        coefficients[j] /= R[j][j];
        for (size_t i = 0; i < j; ++i) coefficients[i] -= R[j][i] * coefficients[j];
    }
    return coefficients;
}

} // namespace jellium
