// The eigenvalues and eigenvectors of a small symmetric matrix.
#pragma once

#include <cmath>

#include "support/field.hpp"

namespace jellium {

// Jacobi's rotations, which keep the digits of a small value beside a large one. They leave the
// eigenvalues on the diagonal of `a`. The rows of `vectors` start as those of the unit matrix, and
// become the eigenvectors.
template <class Rows> void diagonalise(Rows& a, Rows& vectors, size_t size) {
    constexpr size_t most_sweeps = 12;
    for (size_t sweep = 0, turns = 1; sweep < most_sweeps && std::exchange(turns, 0); ++sweep)
        for (size_t j = 1; j < size; ++j)
            for (size_t i = 0; i < j; ++i) {
                if (!(square(a[i][j]) > 1e-32 * std::abs(a[i][i] * a[j][j]))) continue;
                const double cot = (a[j][j] - a[i][i]) / (2 * a[i][j]);
                const double tan =
                    std::copysign(1.0, cot) / (std::abs(cot) + std::sqrt(1 + cot * cot));
                const double cos = 1 / std::sqrt(1 + tan * tan), sin = tan * cos;
                const auto turn = [=](double& first, double& second) {
                    const double turned = cos * first - sin * second;
                    second = sin * first + cos * second, first = turned;
                };
                for (size_t n = 0; n < size; ++n) turn(a[i][n], a[j][n]);
                for (size_t n = 0; n < size; ++n) turn(a[n][i], a[n][j]);
                for (size_t n = 0; n < size; ++n) turn(vectors[i][n], vectors[j][n]);
                a[i][j] = a[j][i] = 0, ++turns;
            }
}

} // namespace jellium
