#include "control/tested_range.hpp"

namespace jellium {
namespace {

// In a plane and in space: the rs from which a fluid's solve warns that the Coulomb gas freezes. In
// a plane that is the lowest published value (Drummond and Needs 2009). In space it is the highest
// (Drummond et al. 2004), since the classic theories are meant for every rs up to 100.
constexpr double freezing[] = {31, 106};
// A value this near the end of a range lies inside it.
constexpr double rounding_slack = 1e-9, coupling_slack = 1e-3;

bool nearly_holds(Range range, double x) {
    return range.holds(x * (1 + rounding_slack)) || range.holds(x * (1 - rounding_slack));
}

std::string inequality(Range range, const std::string& name) {
    return formatted("%g <= %s <= %g", range.lowest, name.c_str(), range.highest);
}

} // namespace

Range TestedRange::in_dimension(int dimension) const { return dimension == 2 ? rs_in_plane : rs; }

void TestedRange::refuse_if_far(double radius, int dimension) const {
    const Range own = in_dimension(dimension);
    if (!Range{own.lowest / margin, own.highest * margin}.holds(radius))
        throw FarOutsideRange(formatted("rs = %g is far outside the range of %s, %s", radius,
                                        method.c_str(), inequality(own, "rs").c_str()));
}

std::vector<Warning> TestedRange::warnings(const Gas& gas, bool is_fluid) const {
    const int dimension = gas.ideal.space.dimension;
    const Range own = in_dimension(dimension);
    const auto outside = [&](const std::string& what) {
        return what + " outside the tested range of " + method + ", ";
    };
    std::vector<Warning> found;
    const auto warn = [&](std::string_view kind, std::string text) {
        found.push_back({kind, std::move(text)});
    };
    if (const Parameter* parameter = gas.screening.parameter()) {
        const double value = parameter->reduced(gas.screening.value, gas.rs);
        const std::string name = parameter->reduced_name();
        if (!nearly_holds(parameter->tested, value))
            warn("untested_screening",
                 formatted("%s = %g is outside the tested range, ", name.c_str(), value) +
                     inequality(parameter->tested, name));
    }
    if (const double zeta = std::abs(gas.ideal.zeta); zeta > highest_zeta && zeta < 1)
        warn("untested_zeta", outside(formatted("zeta = %.15g is", gas.ideal.zeta)) +
                                  formatted("|zeta| <= %g or |zeta| = 1", highest_zeta));

    // What counts is the coupling, as the rs of the Coulomb gas that interacts as strongly.
    const double coupling = gas.coulomb_rs();
    if (const auto& f = gas.screening.form_factor) {
        const bool strong = gas.rs <= own.highest && coupling > own.highest * (1 + coupling_slack);
        const bool weak =
            gas.rs >= own.lowest && gas.rs * f->largest * (1 + coupling_slack) < own.lowest;
        if (strong || weak)
            warn("untested_coupling",
                 outside(formatted(
                     "the form factor gives the coupling of the Coulomb gas at rs = %.3g,",
                     coupling)) +
                     inequality(own, "rs"));
    }
    if (is_fluid && gas.fermions() && coupling > freezing[dimension - 2])
        warn("may_be_frozen",
             formatted(
                 "the real Coulomb gas in %s may have frozen into a Wigner crystal above rs = %g, "
                 "and "
                 "this gas has the coupling of rs = %.3g. The result is that of the fluid. For the "
                 "crystal, use wigner-crystal, or dmc with phase=\"crystal\"",
                 dimension == 2 ? "a plane" : "space", freezing[dimension - 2], coupling));
    if (!own.holds(gas.rs))
        warn("untested_rs", outside(formatted("rs = %g is", gas.rs)) + inequality(own, "rs"));
    return found;
}

} // namespace jellium
