// Small linear problems, which are nowhere in a hot loop.
#pragma once

#include "support/field.hpp"

namespace jellium {

// The coefficients of the `columns` whose sum comes nearest to the `values`. A column that adds
// nothing to those before it gets zero.
Field least_squares(std::vector<Field> columns, Field values);

} // namespace jellium
