// The Legendre moments of functions of the distance between two points.
#pragma once

#include <algorithm>

#include "linear_algebra/matrix.hpp"
#include "quadrature/quadrature.hpp"
#include "support/pack.hpp"

namespace jellium {

// The integrals of `count` functions against the Legendre polynomials, on one rule.
//
// Chebyshev's polynomials come first, since T_(a+b) = 2 T_a T_b - T_(a-b). A few T_b of low degree,
// and the functions times T_a at every `span`-th degree, then give all of theirs as one small
// product of matrices. Each P_l is a sum of those with positive weights.
template <size_t count> class LegendreSums {
  public:
    LegendreSums(size_t terms, size_t nodes)
        : terms_(terms), width_(round_up(terms, 2)), nodes_(nodes),
          spans_(round_up(terms, span) / span), low_(nodes * span * lanes),
          high_(spans_ * nodes * count * lanes), chebyshev_(spans_ * span * count * lanes),
          weights_(width_ * width_, 0.0) {
        Field halves(terms, 1.0); // (2m - 1)!! / (2m)!!
        for (size_t m = 1; m < terms; ++m) halves[m] = halves[m - 1] * (1 - 0.5 / double(m));
        for (size_t l = 0; l < terms; ++l)
            for (size_t m = 0; m <= l; ++m)
                weights_[l * width_ + std::max(l - m, m) - std::min(l - m, m)] +=
                    halves[m] * halves[l - m];
    }

    // The polynomials' argument at one node, and the functions there times its weight.
    [[gnu::always_inline]] void set(size_t node, Pack mu, const std::array<Pack, count>& f) {
        store(&low_[(node * span + 1) * lanes], mu);
        for (size_t s = 0; s < count; ++s) store(&high_[(node * count + s) * lanes], f[s]);
    }

    // After every node has been set: take(l, the sums of the functions times P_l).
    template <class Take> void add_up(Take take) {
        for (size_t node = 0; node < nodes_; ++node) fill_polynomials(node);
        for (size_t a = 0; a < spans_; ++a) add_span(a);
        for (size_t l = 0; l < terms_; l += 2) { // an even degree and an odd one
            std::array<Pack, count> total[2] = {};
            for (size_t m = 0; m <= l; m += 2)
                for (size_t n = 0; n < 2 * count; ++n)
                    total[n / count][n % count] +=
                        weights_[(l + n / count) * width_ + m + n / count] *
                        load(of_degree(m + n / count, n % count));
            take(l, total[0]);
            if (l + 1 < terms_) take(l + 1, total[1]);
        }
    }

  private:
    static constexpr size_t span = 6;

    double* of_degree(size_t m, size_t s) { return &chebyshev_[(m * count + s) * lanes]; }

    [[gnu::always_inline]] void fill_polynomials(size_t node) {
        double *low = &low_[node * span * lanes], *high = &high_[node * count * lanes];
        Pack T[span + 1] = {broadcast(1), load(low + lanes)};
#pragma GCC unroll 6
        for (size_t b = 2; b <= span; ++b) T[b] = 2 * T[b / 2] * T[b - b / 2] - T[b % 2];
#pragma GCC unroll 6
        for (size_t b = 0; b < span; ++b) store(low + b * lanes, T[b]);

        Pack now[count], previous[count];
        for (size_t s = 0; s < count; ++s)
            now[s] = load(high + s * lanes), previous[s] = now[s] * T[span];
        for (size_t a = 1; a < spans_; ++a)
            for (size_t s = 0; s < count; ++s) {
                previous[s] = std::exchange(now[s], 2 * T[span] * now[s] - previous[s]);
                store(high + (a * nodes_ * count + s) * lanes, now[s]);
            }
    }

    void add_span(size_t a) {
        Pack sums[span * count] = {};
        const double *low = low_.data(), *high = &high_[a * nodes_ * count * lanes];
        for (size_t node = 0; node < nodes_; ++node, low += span * lanes, high += count * lanes) {
#pragma GCC unroll 16
            for (size_t n = 0; n < span * count; ++n)
                sums[n] += load(low + n / count * lanes) * load(high + n % count * lanes);
        }
#pragma GCC unroll 16
        for (size_t n = 0; n < span * count; ++n) {
            const size_t b = n / count, s = n % count;
            store(of_degree(a * span + b, s),
                  a == 0 || b == 0 ? sums[n] : 2 * sums[n] - load(of_degree(a * span - b, s)));
        }
    }

    size_t terms_, width_, nodes_, spans_;
    Field low_, high_, chebyshev_;
    Field weights_; // of each T_m in each P_l
};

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
    const auto padded = [](In values, double filler) {
        Field all(round_up(values.size(), Matrix::block), filler);
        std::ranges::copy(values, all.begin());
        return all;
    };
    const Field x = padded(radii, radii[0]), side = padded(sides, 0);
    std::vector<std::array<Matrix, count>> moments(terms);
    for (auto& of_order : moments)
        for (Matrix& moment : of_order) moment = Matrix::unset(x.size());

    LegendreSums<count> sums(terms, rule.size());
    for (size_t i = 0; i < x.size(); ++i) {
        checkpoint(i * rule.size() * terms);
        for (size_t j = 0; j <= i; j += lanes) {
            const Pack other = load(&x[j]), own = broadcast(x[i]), sum = own + other;
            const Pack shortest = other < own ? own - other : other - own;
            const Pack length = (sum < longest ? sum : broadcast(longest)) - shortest;
            const Pack squares = own * own + other * other, inverse = 0.5 / (own * other);
            for (size_t node = 0; node < rule.size(); ++node) {
                const Pack xi = shortest + length * rule.nodes[node];
                std::array<Pack, count> f = functions(xi);
                for (Pack& value : f) value *= rule.weights[node];
                sums.set(node, (squares - xi * xi) * inverse, f);
            }
            const Pack factor = length * side[i] * load(&side[j]);
            sums.add_up([&](size_t l, const std::array<Pack, count>& total) {
                for (size_t s = 0; s < count; ++s) store(moments[l][s][i] + j, factor * total[s]);
            });
        }
    }
    for (auto& of_order : moments)
        for (Matrix& moment : of_order) moment.mirror(Matrix::From::lower);
    return moments;
}

} // namespace jellium
