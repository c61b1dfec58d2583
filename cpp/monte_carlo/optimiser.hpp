// Minimises the guide's energy over its parameters, by Newton's method on noisy samples. It moves
// no particle. See "The optimiser" in docs/monte-carlo-theory.md.
//
// With O_p = d ln Psi / dp and the local energy E, the energy has the gradient 2 Re <dO* dE>, where
// d takes off the mean at one twist. Its Hessian is about 2 Re <grad O* . grad O>. A walk diffuses,
// so that is how fast O changes along a chain.
#pragma once

#include "guide/guide.hpp"
#include "linear_algebra/matrix.hpp"

namespace jellium {

// Of |Psi|^2 at one twist: several chains of equal length, end to end.
struct Samples {
    std::vector<std::complex<double>> energies; // of the whole cell
    std::vector<LogDerivatives> derivatives;
    std::map<size_t, double> energy_slopes; // summed over the samples, as in Derivatives
    size_t per_chain = 0;
    double time_between = 0; // for which a chain diffused from one sample to the next
};

class Optimiser {
  public:
    // `admits` says whether the parameters may take some values.
    Optimiser(const std::vector<GuideParameter>& parameters, std::function<bool(In)> admits);

    // The guide that the next samples must be of.
    In values() const { return path_.back().values; }
    // One step, from samples at each of several twists.
    void step(const std::vector<Samples>& twists);
    size_t steps() const { return path_.size() - 1; }

    // The mean of the later steps, which takes out most of their noise.
    Field best() const;
    // How far the energy of that guide may still lie above the least, by its slope and its noise.
    double possible_gain() const;

  private:
    // Half of the gradient of the energy is its `slope`.
    struct Point {
        Field values, slope = {};
    };

    void update_curvature(const std::vector<Samples>& twists, double variance);
    Field newton_step(In slope) const;
    void shorten(Out step, const std::vector<Samples>& twists) const;
    std::span<const Point> later_steps() const;

    Field scales_;
    std::function<bool(In)> admits_;
    std::vector<Point> path_;
    double variance_ = 0; // of the local energy, with the memory of the curvature
    Matrix curvature_;    // half of the Hessian
    Matrix factor_;       // Cholesky's, with the ridge
};

} // namespace jellium
