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

} // namespace jellium
