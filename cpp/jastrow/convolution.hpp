// The two integrals that a given u and an optimal one share. A function y is taken as a short part,
// which holds the cusp and is known in r, plus a smooth part that is known in k.
#pragma once

#include "transforms/grid.hpp"

namespace jellium {

struct Gradient {
    In short_slope, smooth_slope; // in r
    In smooth;                    // in k
};

// int g y'^2, with the quadrature weights `weight`. The smooth part's long tail is integrated in k.
inline double flow_integral(const Grid& grid, In weight, In g, const Gradient& y) {
    return grid.integrate_k([&](size_t j) { return square(grid.k[j] * y.smooth[j]); }) +
           grid.integrate_r([&](size_t i) {
               return weight[i] * g[i] * square(y.short_slope[i] + y.smooth_slope[i]) -
                      square(y.smooth_slope[i]);
           });
}

// The convolution energy is (rho/4) [ int g Q'^2 + int_k k^2 phi^2 S (1 - S) ], with Q(k) = phi S.
// This is its second integral, for phi = short_k + long_k.
inline double convolution_remainder(const Grid& grid, In short_k, In long_k, In S) {
    return grid.integrate_k(
        [&](size_t j) { return square(grid.k[j] * (short_k[j] + long_k[j])) * S[j] * (1 - S[j]); });
}

// The smooth part of that Q.
inline void screen(In short_k, In long_k, In S, Out Q) {
    each(Q.size(), [=](size_t j) { Q[j] = (short_k[j] + long_k[j]) * S[j] - short_k[j]; });
}

} // namespace jellium
