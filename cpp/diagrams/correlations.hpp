// The functions of a Kallio-Piilo optimum from which the terms beyond the Jastrow form follow.
// See "The equations" in docs/beyond-jastrow.md.
#pragma once

#include "jastrow/descent.hpp"
#include "numerics/spline.hpp"

namespace jellium {

// h = g - 1 and its change under diffusion, 2 r Laplacian(h), at r = (i + 1/2) dr. Each is the
// ideal gas's function and the change from that.
struct HoleSamples {
    double extent() const { return dr * double(ideal.size()); }

    double dr;
    Field ideal, change, ideal_flow, change_flow;
};

// Immutable.
class Correlations {
  public:
    explicit Correlations(const Optimum& optimum);

    struct Spectrum {
        Field ideal, change; // S_I and S - S_I
        // rho times the interaction that would give that change in first order. With y = g/g_I - 1,
        // W = rho FT[g_I' y' / g_I] + rho k^2 FT[g - g_I - y] - k^2 (S - S_I) / S_I^3.
        Field W;
    };
    Spectrum at(In k) const;

    Gas gas;
    HoleSamples hole;

  private:
    // Beyond `highest_`, a function is leading rho v(k) + next / k^4.
    struct LargeK {
        double leading, next;
    };

    double highest_;
    Spline excess_, real_space_;      // k (1/S less Gaskell's), and the two transforms in W
    LargeK change_tail_{}, W_tail_{}; // of -k^2 (S - S_I), and of W
};

} // namespace jellium
