#include "crystal/tensors.hpp"

namespace jellium {

// Jacobi's rotations, which keep the digits of a small value beside a large one.
Eigensystem::Eigensystem(Tensor a, Space space)
    : count(size_t(space.dimension)), vectors(unit_tensor(space)) {
    constexpr size_t most_sweeps = 12;
    for (size_t sweep = 0, turns = 1; sweep < most_sweeps && std::exchange(turns, 0); ++sweep)
        for (size_t j = 1; j < count; ++j)
            for (size_t i = 0; i < j; ++i) {
                if (!(square(a[i][j]) > 1e-32 * std::abs(a[i][i] * a[j][j]))) continue;
                const double cot = (a[j][j] - a[i][i]) / (2 * a[i][j]);
                const double tan =
                    std::copysign(1.0, cot) / (std::abs(cot) + std::sqrt(1 + cot * cot));
                const double cos = 1 / std::sqrt(1 + tan * tan), sin = tan * cos;
                const auto turn = [=](Tensor& rows) {
                    const Vector first = rows[i], second = rows[j];
                    rows[i] = cos * first - sin * second, rows[j] = sin * first + cos * second;
                };
                turn(a), a = transposed(a), turn(a), turn(vectors);
                a[i][j] = a[j][i] = 0, ++turns;
            }
    values = {a[0][0], a[1][1], a[2][2]};
}

} // namespace jellium
