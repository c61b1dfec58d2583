// What the factors' kernels add to.
#pragma once

#include "guide/lanes.hpp"

namespace jellium {

template <class Real, size_t d> struct GuideSums {
    explicit GuideSums(size_t N) : gradient(d, N), phase_gradient(d, N) {}

    void start(double constant_potential) {
        log_psi = laplacian = 0, potential = constant_potential;
        std::fill_n(gradient[0], d * gradient.width, 0);
        std::fill_n(phase_gradient[0], d * gradient.width, 0);
    }

    double log_psi = 0, laplacian = 0, potential = 0;    // the first two are of ln |Psi|
    typename Lanes<Real>::Rows gradient, phase_gradient; // a row for each axis
};

// A vector for each particle, from a row for each axis to the layout of the positions.
template <class Real, size_t d>
Field as_positions(const typename Lanes<Real>::Rows& rows, size_t N) {
    Field vectors(d * N);
    for (size_t a = 0; a < d; ++a) std::copy_n(rows[a], N, &vectors[a * N]);
    return vectors;
}

} // namespace jellium
