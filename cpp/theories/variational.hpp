// The theories with a given form of u.
#pragma once

#include "control/driver.hpp"
#include "jastrow/trial_family.hpp"

namespace jellium {

// In the order of the enumerations Closure and Kinetic.
inline constexpr std::array closure_names{"hnc", "py", "perturbation"};
inline constexpr std::array kinetic_names{"rpa", "mrpa", "ca", "ca_as_published", "ksa", "db"};

// The energy of the family, minimised over its free parameters. It throws NoMinimum if the energy
// keeps falling.
Report solve_variational(const Gas& gas, const TrialFamily& family, Closure closure,
                         Kinetic kinetic, const Request& request);

// Each evaluation starts from the one before it, whatever its grid and its trial functions.
class Variational {
  public:
    // Differences of the energy, for `minimising`, need a tighter HNC than the energy alone does.
    Variational(const Gas& gas, Closure closure, Kinetic kinetic, bool minimising,
                const Request& request);

    // In Ry. It is on a coarse grid until `converge` has chosen one.
    double energy(const TrialFunctions& trials);
    // The energy is stationary, so the grid can be chosen once, near the minimum.
    void converge(const TrialFunctions& trials);
    // Of the last evaluation.
    Report report() const;

    // The parameters that the neighbours in a batch suggest, if any, and this solve's own.
    Field predict_parameters() const { return driver_.warm->predict_parameters(gas_.rs); }
    void record_parameters(In values) { driver_.warm->record_parameters(gas_.rs, values); }

  private:
    Estimate evaluate(const TrialFunctions& trials, Shape shape, double tolerance);

    Gas gas_;
    Closure closure_;
    Kinetic kinetic_;
    double tolerance_;
    Driver driver_;
    TrialFunctions trials_;
    std::shared_ptr<const TrialState> last_;
};

} // namespace jellium
