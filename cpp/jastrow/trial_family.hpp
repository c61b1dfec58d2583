// Trial functions with named parameters, some of which are to be varied.
#pragma once

#include <map>

#include "jastrow/trial_curves.hpp"

namespace jellium {

struct TrialParameter {
    std::string name;
    double value; // at which it is fixed, or from which its search starts
    bool is_free = false;
    bool is_signed = false; // or else it is varied in its logarithm
};

struct TrialFamily {
    // A user's values by name, and the names that the user wants varied, if the user said.
    using Fixed = std::map<std::string, double>;
    using Vary = std::optional<std::vector<std::string>>;
    // From the values of all the parameters: one function for all pairs, or those of like and of
    // unlike spins.
    using Make = std::function<TrialFunctions(In values)>;

    // By default, every parameter but a is varied unless it is fixed.
    static TrialFamily yukawa(const Gas& gas, const Fixed& fixed, const Vary& vary);
    static TrialFamily four_parameter(const Gas& gas, const Fixed& fixed, const Vary& vary);
    static TrialFamily yukawa_by_spin(const Gas& gas, const Fixed& fixed);
    // By default, all of its parameters are varied.
    static TrialFamily of_user(Make make, std::vector<TrialParameter> parameters, const Vary& vary);

    // Of all the parameters, from a move of each free one. A move of 1 is a large change.
    Field values_after(In moves) const;
    // How far a search may move each free parameter.
    Field farthest_moves() const;
    // As in "a and b".
    std::string free_names() const;

    Make make;
    std::vector<TrialParameter> parameters;
};

// Near enough to the minimum for a search to start from. No result depends on it.
inline double starting_b(double rs) { return 1.25 / (1 + 1.1 / std::sqrt(rs)); }

} // namespace jellium
