#include "jastrow/trial_family.hpp"

#include "support/failure.hpp"

namespace jellium {
namespace {

constexpr double farthest_signed_move = 50, farthest_logarithmic_move = 2.5;
// A grid can resolve the built-in forms for these sizes of their parameters.
constexpr Range resolvable{1e-3, 1e3};

std::string names_joined(const std::vector<TrialParameter>& parameters, const char* separator) {
    std::string text;
    for (const TrialParameter& parameter : parameters)
        text += (text.empty() ? "" : separator) + parameter.name;
    return text;
}

void free_only(std::vector<TrialParameter>& parameters, const std::vector<std::string>& vary) {
    for (const std::string& name : vary)
        if (std::ranges::count(parameters, name, &TrialParameter::name) == 0)
            refuse("each name in vary must be one of %s, not '%.58s'",
                   names_joined(parameters, ", ").c_str(), name.c_str());
    for (TrialParameter& parameter : parameters)
        parameter.is_free = std::ranges::count(vary, parameter.name) > 0;
}

// The `parameters` that are free by default must be either fixed or varied.
std::vector<TrialParameter> as_asked(std::vector<TrialParameter> parameters,
                                     const TrialFamily::Fixed& fixed,
                                     const TrialFamily::Vary& vary) {
    for (const auto& [name, value] : fixed) {
        const double lowest = name == "a"   ? 0
                              : name == "c" ? -resolvable.highest
                                            : resolvable.lowest;
        if (!Range{lowest, resolvable.highest}.holds(value))
            refuse("%s must be from %g to %g, not %.15g", name.c_str(), lowest, resolvable.highest,
                   value);
        const auto parameter = std::ranges::find(parameters, name, &TrialParameter::name);
        if (parameter == parameters.end())
            refuse("%s belongs to form=\"four-parameter\"", name.c_str());
        parameter->value = value, parameter->is_free = false;
    }
    if (!vary) return parameters;

    const std::vector<TrialParameter> by_default = parameters;
    free_only(parameters, *vary);
    for (size_t p = 0; p < parameters.size(); ++p) {
        const TrialParameter& parameter = parameters[p];
        if (parameter.is_free && fixed.contains(parameter.name))
            refuse("%s = %g is fixed, so it cannot be in vary too", parameter.name.c_str(),
                   parameter.value);
        if (by_default[p].is_free && !parameter.is_free)
            refuse("%s needs a value, or a place in vary", parameter.name.c_str());
    }
    return parameters;
}

TrialParameter plasmon_a(const Gas& gas) {
    return {.name = "a", .value = gas.plasmon_tail().coulomb};
}

} // namespace

TrialFamily TrialFamily::yukawa(const Gas& gas, const Fixed& fixed, const Vary& vary) {
    return {[](In v) { return TrialFunctions{TrialFunction::yukawa(v[0], v[1])}; },
            as_asked({plasmon_a(gas), {.name = "b", .value = starting_b(gas.rs), .is_free = true}},
                     fixed, vary)};
}

TrialFamily TrialFamily::four_parameter(const Gas& gas, const Fixed& fixed, const Vary& vary) {
    return {
        [](In v) { return TrialFunctions{TrialFunction::four_parameter(v[0], v[1], v[2], v[3])}; },
        as_asked({plasmon_a(gas),
                  {.name = "b", .value = starting_b(gas.rs), .is_free = true},
                  {.name = "c", .value = 0, .is_free = true, .is_signed = true},
                  {.name = "d", .value = 2, .is_free = true}},
                 fixed, vary)};
}

TrialFamily TrialFamily::yukawa_by_spin(const Gas& gas, const Fixed& fixed) {
    const double b = starting_b(gas.rs);
    const auto make = [](In v) {
        return TrialFunctions{TrialFunction::yukawa(v[0], v[1]), TrialFunction::yukawa(v[0], v[2])};
    };
    return {make, as_asked({plasmon_a(gas),
                            {.name = "b_parallel", .value = 0.8 * b, .is_free = true},
                            {.name = "b_antiparallel", .value = 1.15 * b, .is_free = true}},
                           fixed, {})};
}

TrialFamily TrialFamily::of_user(Make make, std::vector<TrialParameter> parameters,
                                 const Vary& vary) {
    for (TrialParameter& parameter : parameters) parameter.is_free = parameter.is_signed = true;
    if (vary) free_only(parameters, *vary);
    return {std::move(make), std::move(parameters)};
}

Field TrialFamily::values_after(In moves) const {
    Field values;
    auto move = moves.begin();
    for (const TrialParameter& parameter : parameters) {
        const double start = parameter.value;
        if (!parameter.is_free)
            values.push_back(start);
        else if (parameter.is_signed)
            values.push_back(start + (start == 0 ? 1 : std::abs(start)) * *move++);
        else
            values.push_back(start * std::exp(*move++));
    }
    return values;
}

Field TrialFamily::farthest_moves() const {
    Field moves;
    for (const TrialParameter& parameter : parameters)
        if (parameter.is_free)
            moves.push_back(parameter.is_signed ? farthest_signed_move : farthest_logarithmic_move);
    return moves;
}

std::string TrialFamily::free_names() const {
    std::vector<TrialParameter> free = parameters;
    std::erase_if(free, [](const TrialParameter& parameter) { return !parameter.is_free; });
    return names_joined(free, " and ");
}

} // namespace jellium
