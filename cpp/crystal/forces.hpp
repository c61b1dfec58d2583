// The mean forces in a crystal whose sites have given Gaussian fluctuations. See "The equations" in
// docs/crystal-theory.md.
#pragma once

#include "crystal/bravais.hpp"
#include "crystal/smeared.hpp"

namespace jellium {

// The sites around the origin, out to a reach. Immutable.
struct NearSites {
    NearSites(const Bravais& bravais, double reach);

    struct Site {
        Vector R;
        size_t shell;
        Tensor rotation; // from the shell's first site
    };
    struct Shell {
        Vector R;
        double fade; // from 1 down to 0 at the reach
        size_t pairs = 0;
    };
    std::vector<Site> sites;   // one of each pair +-R
    std::vector<Shell> shells; // of sites that a symmetry takes into each other
    double reach;
};

// Of the separation of two sites: its variance along any axis when they are far apart, and its
// covariance for the first site of each shell.
struct Fluctuations {
    double variance;
    std::vector<Tensor> covariances;
};

// Far sites all have one variance, so their sums converge at once over the reciprocal lattice. The
// near sites add what their own covariance changes. Immutable.
class MeanForces {
  public:
    MeanForces(const Bravais& bravais, std::shared_ptr<const NearSites> near_sites, Function v,
               const SmearedInteraction& smeared, const Fluctuations& fluctuations, size_t points);

    // K(q) = Sum_R (1 - cos q.R) grad grad v(R), and T(q) = Sum_R sin(q.R) grad grad grad v(R).
    // The q must lie in the zone.
    Tensor stiffness(Vector q) const;
    Tensor3 cubic(Vector q) const;
    // The size of the sums that K is a difference of.
    double scale() const { return scale_; }
    // Per particle. `covariances` has omega^-1 at each wave of the `zone`.
    double potential_energy(const std::vector<WeightedWave>& zone,
                            const std::vector<Tensor>& covariances) const;

  private:
    // rho w(q + G) for each G, where w is v averaged as for far sites.
    Field far_weights(Vector q) const;
    Tensor far_sum(Vector q) const;

    Space space_;
    double density_, variance_, scale_;
    Function v_;
    std::shared_ptr<const NearSites> near_;
    std::vector<Vector> G_;     // from G = 0
    Tensor at_origin_;          // the far sum at q = 0, without G = 0
    std::vector<Bond> changes_; // for each near site
    double near_energy_ = 0;    // less its part that is linear in the covariances
};

} // namespace jellium
