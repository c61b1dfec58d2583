// The energy of a given u, as the Python layer minimises it and as `kernels.hnc` gives it.
#pragma once

#include "control/driver.hpp"
#include "jastrow/trial_curves.hpp"

namespace jellium {

// In the order of the enumerations Closure and Kinetic.
inline constexpr std::array closure_names{"hnc", "py", "perturbation"};
inline constexpr std::array kinetic_names{"rpa", "mrpa", "ca", "ca_as_published",
                                          "ksa", "db",   "sc", "jackson-feenberg"};

// Each evaluation starts from the one before it, whatever its grid and its trial functions.
class Variational {
  public:
    // Differences of the energy, for `minimising`, need a tighter HNC than the energy alone does.
    Variational(const Gas& gas, Closure closure, Kinetic kinetic, bool minimising,
                const Request& request);

    // The first evaluation starts from the last one of the `other`.
    void start_from(const Variational& other);

    // In Ry. It is on a coarse grid until `converge` has chosen one.
    double energy(const TrialFunctions& trials);
    // The energy is stationary, so the grid can be chosen once, near the minimum.
    void converge(const TrialFunctions& trials);
    // These three are of the last evaluation. The gradient is that of trial_gradient.hpp, in Ry.
    Report report(bool with_curves) const;
    const TrialState& last() const;
    Field gradient() const;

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
    bool has_start_ = false, has_converged_ = false;
    TrialFunctions trials_;
    std::vector<Trial> sampled_;
    std::shared_ptr<const TrialState> last_;
};

} // namespace jellium
