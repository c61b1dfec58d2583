// Rows of a user's table that stand for one point. See "The reading rules" in docs/files.md.
#pragma once

#include "support/field.hpp"

namespace jellium {

// Arguments that agree this well are one, even in single precision.
inline constexpr double same_argument = 2e-7;

// x ascends.
struct UserRows {
    Field x, y, errors;
};

// Each run of near repeats becomes its mean, and their spread counts towards its error. It is
// refused if they differ by more than their errors and `disagreement` times the largest y.
UserRows merged(UserRows rows, double disagreement, const char* name, const char* variable);

// A table with noise is smoothed, which takes far longer than joining its rows. So it has a limit.
void refuse_too_many_noisy_rows(size_t rows, const char* name);

} // namespace jellium
