// The forms in which QMC codes take a Jastrow function. See "Cells" in docs/export.md.
#pragma once

#include "exports/jastrow_cell.hpp"

namespace jellium {

// Each fits the cell's pairs, and returns the range that the code is to be told.

// A cubic B-spline with the coefficients p_1 - 2 step cusp, p_0, ..., p_(size - 1), 0, 0, 0.
double fit_for_qmcpack(JastrowCell& cell);

// (r - L)^3 Sum alpha_l r^l. The coefficients leave out alpha_1, which the cusp and alpha_0 fix.
double fit_for_casino(JastrowCell& cell);

} // namespace jellium
