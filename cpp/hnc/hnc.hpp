// The Ornstein-Zernike equation with the HNC closure, or one that is linear in the nodal function.
//
// The potential is split as u = u_short(r) + u_long(k), and every function is taken relative to a
// reference fluid (g_I, S_I), which the equations return at u = 0:
//
//     1/S = 1/S_I + rho [u_long - c(k)]
//     s(k) = (S - S_I)/rho - c(k)             the nodal function, smooth in r
//     g = g_I exp(s - u_short)                or weight s + offset
//     c(r) = g - g_I - s                      the direct correlation, short in range
//
// A symmetric mixture of two species has two pair functions in r (like and unlike), whose sum and
// difference are two independent channels in k. See "From u to g: the HNC" in docs/theory.md.
#pragma once

#include <algorithm>

#include "interpolation/breaks.hpp"
#include "iteration/mixer.hpp"
#include "iteration/restart.hpp"
#include "support/failure.hpp"
#include "transforms/transform.hpp"

namespace jellium {

// A Mixer for functions of k. Its norm is the L2 norm in three dimensions, with k in units of
// `scale`. Past `highest_mixed` of those units, S is taken to be close to 1.
Mixer wavenumber_mixer(const Grid& grid, size_t rows, double scale, double highest_mixed = 8);

// (a, b) becomes scale (a + b, a - b), which turns pairs into channels at scale 1 and back at 1/2.
// A single row stays as it is.
void recombine(Out rows, size_t points, double scale);

class Hnc {
  public:
    struct Pair {
        In ideal;
        In potential;                   // u_short, for the HNC closure
        Field weight, offset;           // for a linear closure, or else empty
        const Breaks* breaks = nullptr; // of u_short
    };
    struct Channel {
        In ideal, potential;     // S_I and u_long
        double slope_change = 0; // of S at k = 0, from that of S_I
    };

    // `direct` starts at zero. The last two arguments are those of wavenumber_mixer.
    Hnc(Transform& transform, size_t species, double scale, double highest_mixed = 8);

    // Iterates from the present `direct`, and returns whether the residual reached `tolerance`.
    bool iterate(double tolerance);

    // Converges or throws. `prepare(coupling)` must set the problem for a fraction of the
    // potential. If the full problem fails from `direct`, the coupling is raised from zero in
    // steps.
    template <class Prepare> void solve(double tolerance, Prepare prepare) {
        prepare(1.0);
        if (iterate(tolerance)) return;
        Field known(direct.size(), 0.0), trend(direct.size(), 0.0);
        double reached = 0, step = 1.0 / 16, residual = mixer.residual();
        while (reached < 1) {
            if (step < 1e-4) throw stalled("the integral equation for g(r)", residual);
            const double coupling = std::min(1.0, reached + step), increase = coupling - reached;
            prepare(coupling);
            each(direct.size(), [&](size_t j) { direct[j] = known[j] + increase * trend[j]; });
            mixer.forget();
            if (iterate(coupling < 1 ? std::max(tolerance, 1e-6) : tolerance)) {
                each(direct.size(),
                     [&](size_t j) { trend[j] = (direct[j] - known[j]) / increase; });
                known = direct;
                reached = coupling;
                step = 1.5 * increase;
            } else {
                if (std::isfinite(mixer.residual())) residual = mixer.residual();
                step = increase / 3;
            }
        }
    }

    // The derivative of one pair's g by the nodal function.
    In change_with_nodal(size_t pair) const {
        return pairs[pair].weight.empty() ? row(g, pair, points_) : In(pairs[pair].weight);
    }

    double density = 0; // of one species
    std::vector<Pair> pairs;
    std::vector<Channel> channels;

    Field direct, S; // a row for each channel
    Field nodal, g;  // a row for each pair
    Mixer mixer;

  private:
    bool ornstein_zernike(In c);
    void close(Out c);

    Transform& transform_;
    size_t points_;
};

} // namespace jellium
