// The Legendre moments of functions of the distance between two points.
#pragma once

#include <algorithm>

#include "numerics/matrix.hpp"
#include "numerics/quadrature.hpp"
#include "support/pack.hpp"

namespace jellium {

// For each l < terms and each of the `count` functions f that `functions` gives for a pack of xi:
//
//     moment(i, j) = side_i side_j int f(xi) P_l(mu) d(xi),     mu = (x_i^2 + x_j^2 - xi^2) / 2 x_i
//     x_j.
//
// xi runs from |x_i - x_j| to x_i + x_j or `longest`, on `rule`. The matrices are padded with
// zeros.
template <size_t count, class Functions>
std::vector<std::array<Matrix, count>> legendre_moments(In radii, In sides, const Rule& rule,
                                                        double longest, size_t terms,
                                                        Functions functions) {
    constexpr size_t batch = 4; // independent recurrences in flight
    const auto padded = [](In values, size_t multiple, double filler) {
        Field all(round_up(values.size(), multiple), filler);
        std::ranges::copy(values, all.begin());
        return all;
    };
    const Field x = padded(radii, Matrix::block, radii[0]), side = padded(sides, Matrix::block, 0);
    const Field nodes = padded(rule.nodes, batch, 0.5), weights = padded(rule.weights, batch, 0);
    std::vector<std::array<Matrix, count>> moments(terms);
    for (auto& of_order : moments)
        for (Matrix& moment : of_order) moment = Matrix::unset(x.size());

    // p_(l+1) = 2 mu p_l - c_l p_(l-1) gives P_l / scale_l in two operations.
    Field c(terms), scale(terms, 1.0), totals(count * lanes * terms);
    for (size_t l = 0; l < terms; ++l) {
        c[l] = 4.0 * double(l * l) / (4.0 * double(l * l) - 1);
        if (l > 0) scale[l] = scale[l - 1] * double(2 * l - 1) / double(2 * l);
    }

    for (size_t i = 0; i < x.size(); ++i) {
        checkpoint(i * nodes.size() * terms);
        for (size_t j = 0; j <= i; j += lanes) {
            const Pack other = load(&x[j]), own = broadcast(x[i]), sum = own + other;
            const Pack shortest = other < own ? own - other : other - own;
            const Pack length = (sum < longest ? sum : broadcast(longest)) - shortest;
            const Pack squares = own * own + other * other, inverse = 1 / (own * other);
            std::ranges::fill(totals, 0.0);
            for (size_t node = 0; node < nodes.size(); node += batch) {
                Pack twice_mu[batch], p[batch], previous[batch];
                std::array<Pack, count> f[batch];
#pragma GCC unroll 4
                for (size_t m = 0; m < batch; ++m) {
                    const Pack xi = shortest + length * nodes[node + m];
                    twice_mu[m] = (squares - xi * xi) * inverse;
                    f[m] = functions(xi);
                    p[m] = broadcast(weights[node + m]);
                    previous[m] = Pack{};
                }
                for (size_t l = 0; l < terms; ++l) {
#pragma GCC unroll 4
                    for (size_t s = 0; s < count; ++s) {
                        double* total = &totals[(count * l + s) * lanes];
                        Pack partial = load(total);
#pragma GCC unroll 4
                        for (size_t m = 0; m < batch; ++m) partial += f[m][s] * p[m];
                        store(total, partial);
                    }
#pragma GCC unroll 4
                    for (size_t m = 0; m < batch; ++m)
                        previous[m] = std::exchange(p[m], twice_mu[m] * p[m] - c[l] * previous[m]);
                }
            }
            const Pack factor = length * side[i] * load(&side[j]);
            for (size_t l = 0; l < terms; ++l)
                for (size_t s = 0; s < count; ++s)
                    store(moments[l][s][i] + j,
                          scale[l] * factor * load(&totals[(count * l + s) * lanes]));
        }
    }
    for (auto& of_order : moments)
        for (Matrix& moment : of_order) moment.mirror(Matrix::From::lower);
    return moments;
}

} // namespace jellium
