#include "structure_fit/model.hpp"

#include "support/points.hpp"

namespace jellium {
namespace {

constexpr double knot_spacing = 0.5, reach_in_radii = 1.5;
constexpr size_t nodes_per_knot = 14;
// Far past the peak of S, the change of S is that of the cusp, and so follows the change of g(0).
// The one gives way to the other about this wavenumber.
constexpr double cusp_wavenumber = 18, cusp_blend = 3;

// Adds `weight` times each b_n(r). The splines that reach past r = 0 are mirrored there.
void add_splines(double r, double weight, Out row) {
    const double place = std::min(r / knot_spacing, double(row.size() + 2));
    for (int n = int(place) - 1; n <= int(place) + 2; ++n)
        if (size_t(std::abs(n)) < row.size())
            row[size_t(std::abs(n))] += weight * cubic_b_spline(place - n);
}

} // namespace

Theory::Theory(const Gas& of, Curves its_curves)
    : gas(of), curves(std::move(its_curves)),
      density(gas.ideal.space.dimension / gas.ideal.space.shell(1)), shares{1}, root_fractions{1} {
    if (std::ranges::count(curves, spin_pairs[1], &Curve::spin) == 0) return;
    const double up = gas.ideal.seas[0].fraction, down = 1 - up;
    shares = {up * up, 2 * up * down, down * down};
    root_fractions = {up, std::sqrt(up * down), down};
}

Field Theory::g(size_t pairing, In r) const {
    const Field scaled = tabulate(r.size(), [&](size_t i) { return r[i] * gas.ideal.radius(); });
    return (*find(curves, quantities::g, spin(pairing)).table)(scaled);
}

Field Theory::S(size_t pairing, In k) const {
    const Field scaled = tabulate(k.size(), [&](size_t j) { return k[j] / gas.ideal.radius(); });
    return (*find(curves, quantities::S, spin(pairing)).table)(scaled);
}

StructureModel::StructureModel(Theory about, double its_radius)
    : theory(std::move(about)), radius(its_radius),
      splines(size_t(reach_in_radii * radius / knot_spacing)),
      blocks_(theory.gas.ideal.zeta == 0 ? std::min<size_t>(theory.pairings(), 2)
                                         : theory.pairings()),
      rule_(composite(gauss_rule(nodes_per_knot),
                      even_points(0, centre_of(splines + 1), splines + 2))) {
    for (size_t i = 0; i < rule_.size(); ++i)
        rule_.weights[i] *= theory.density * theory.gas.ideal.space.shell(rule_.nodes[i]);
    for (size_t p = 0; p < theory.pairings(); ++p) g0_.push_back(theory.g(p, rule_.nodes));
}

double StructureModel::centre_of(size_t spline) const { return knot_spacing * double(spline); }

Field StructureModel::row_of_ratio(size_t pairing, double r) const {
    Field row(size(), 0.0);
    add_splines(r, 1, Out(row).subspan(first_of(pairing), splines));
    return row;
}

Field StructureModel::integrated(size_t pairing, const std::function<double(double)>& f) const {
    Field row(size(), 0.0);
    for (size_t i = 0; i < rule_.size(); ++i)
        add_splines(rule_.nodes[i], rule_.weights[i] * g0_[pairing][i] * f(rule_.nodes[i]),
                    Out(row).subspan(first_of(pairing), splines));
    return row;
}

Field StructureModel::row_of_moment(size_t pairing, int power) const {
    return integrated(pairing, [=](double r) { return std::pow(r, power); });
}

// A fit keeps the charge of the hole, so 1 may be taken off the wave. That makes S(0) exactly zero.
Field StructureModel::row_of_structure(size_t pairing, double k) const {
    const double of_cusp = std::erfc((cusp_wavenumber - k) / cusp_blend) / 2;
    const double limit = theory.spin(pairing) == spin_pairs[1] ? 0 : 1;
    Field row(size(), 0.0);
    if (of_cusp > 1e-9)
        add_multiple(row, of_cusp * (theory.S(pairing, Field{k})[0] - limit),
                     row_of_ratio(pairing, 0));
    if (of_cusp < 1 - 1e-9)
        add_multiple(
            row, (1 - of_cusp) * theory.root_fractions[pairing],
            integrated(pairing, [&](double r) { return theory.gas.ideal.space.wave(k * r) - 1; }));
    return row;
}

} // namespace jellium
