// A user's form factor f = v(k) / v_Coulomb(k), from its samples. See "Your own form factor" in
// docs/two-dimensions.md.
#pragma once

#include <string>

#include "support/field.hpp"

namespace jellium {

// Immutable. Wavenumbers are in 1/bohr. One that is negative, growing or not smooth is refused.
class FormFactor {
  public:
    // Where a gas at this rs needs the samples.
    static Field wavenumbers(double rs);
    // `k` ascends in equal ratios.
    FormFactor(std::string name, Field k, Field f);

    double operator()(double k) const;

    std::string name;
    Field k, f;
    int power;              // f starts as k^power
    double contact;         // and tends to this
    double lowest, highest; // between which it follows neither end's power law
    double roughness;       // what interpolation may miss, relative to its largest value

  private:
    double local_power(size_t first) const;
    void check_smooth();
    void find_small_k();
    void find_large_k();

    double log_step_;
    size_t first_trusted_ = 0; // below this sample, the power law stands in for rounding
    double last_power_ = 0;
};

} // namespace jellium
