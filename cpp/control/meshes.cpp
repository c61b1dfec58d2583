#include "control/meshes.hpp"

namespace jellium {
namespace {

constexpr double lowest_range = 8, range_step = 1.5; // the first is in Wigner-Seitz radii
constexpr int lowest_degree = 4, highest_degree = 14;
// A narrow core of g_I has so little weight that more inner elements than this gain nothing.
constexpr int most_for_core = 6;

// An error at the lowest degree or the shortest range, and the factor by which a step cuts it.
struct Law {
    int steps_to(double wanted) const {
        return int(std::max(0.0, std::ceil(std::log(error / wanted) / std::log(gain))));
    }

    double error, gain;
};

// The gas's own, or that at contact if it is more. The core empties as the exponential of its root.
double coupling_of(const Gas& gas) {
    return std::max(gas.v.e2 * gas.v.contact / gas.ideal.scale, gas.coupling());
}

bool nearly_one_sea(const Gas& gas) { return gas.ideal.contact < 0.15; }

// So many times 1/k, for the k at which the interaction dies away, or zero if it never does.
double range_for_cutoff(const Gas& gas, double times) {
    constexpr double longest = 200;
    return std::min(times / gas.v.cutoff(), longest);
}

// The inverse of the wavenumber below which the interaction outweighs S_I in Gaskell's S. It is
// zero if that happens at no length which a mesh could hold, as behind a near gate.
double screening_radius(const Gas& gas) {
    constexpr double longest = 100, ratio = 1.1;
    for (double k = 1; k * longest > 1; k /= ratio)
        if (2 * gas.ideal.density * gas.v(k) * square(gas.ideal.structure(k)) > k * k) return 1 / k;
    return 0;
}

// Below this the error hardly falls with the range, so two ranges can agree by accident. In a plane
// it holds the screening cloud. In space, its modes resolve an interaction that ends at a small k.
double least_range(const Gas& gas) {
    // With very many seas, 1/k_F is thousands of mean spacings, and the gas is all but bosons.
    const double longest = 200 * gas.ideal.radius();
    return gas.ideal.space.plane() ? std::min(1.6 * screening_radius(gas), longest)
                                   : range_for_cutoff(gas, 2);
}

// What an interaction of short range adds to the error at the lowest degree. It is most for one
// Fermi sea, whose particles avoid each other anyway, and so have little correlation energy.
double short_range_error(const Gas& gas) {
    if (gas.ideal.space.plane() || gas.v.has_plasmon()) return 0;
    const double for_seas = nearly_one_sea(gas) ? 1 : 0.1;
    return for_seas * std::min(1e-5 * std::pow(gas.v.mu / gas.ideal.scale, 4), 1e-3);
}

// The first element must resolve the interaction's shortest length, and the core of g_I.
MeshShape coarsest_mesh(const Gas& gas) {
    const IdealGas& ideal = gas.ideal;
    const int splits = std::max(1, int(std::ceil(std::sqrt(coupling_of(gas) / 70))));
    MeshShape shape{lowest_degree, lowest_range * ideal.radius(), splits};
    const Law first_edge{Mesh::first_edge(ideal, shape), 3};
    if (ideal.core > 0)
        shape.inner = std::min(first_edge.steps_to(0.7 * ideal.core), most_for_core);
    if (gas.v.mu > 0) shape.inner = std::max(shape.inner, first_edge.steps_to(0.4 / gas.v.mu));
    return shape;
}

} // namespace

MeshShape in_phase(const IdealGas& gas, MeshShape shape) {
    constexpr double period = pi / 2, place = 0.3;
    if (!gas.seas.empty() && shape.range > 4 * period)
        shape.range = period * (std::round(shape.range / period - place) + place);
    return shape;
}

std::optional<MeshShape> MeshLadder::at(int degree_level, int range_level) const {
    MeshShape shape = first;
    shape.range *= std::pow(range_ratio, range_level);
    shape.degree += degree_step * degree_level;
    shape = in_phase(gas, shape);
    const size_t unknowns = (by_spin ? 3 : 1) * Mesh::node_count(gas, shape);
    if (shape.degree > highest_degree || unknowns > most_unknowns) return {};
    return shape;
}

// Half as much range again cuts the error by about 5, and one more degree by about 30.
MeshLadder optimum_ladder(const Gas& gas, double rtol) {
    MeshShape shape = coarsest_mesh(gas);
    const Law of_degree{
        6e-8 * (1 + coupling_of(gas) / square(shape.splits)) + short_range_error(gas), 25};
    // In a plane, the curves need more range than the energy does, and more still for many seas.
    const double for_curves =
        gas.fermions() ? 4 * std::clamp(std::pow(gas.ideal.scale, 4), 1.0, 16.0) : 1;
    const Law of_range{gas.ideal.space.plane() ? 4e-7 * for_curves : 1e-7, 5};
    shape.degree += of_degree.steps_to(rtol);
    shape.range *= std::pow(range_step, of_range.steps_to(rtol / 2));
    shape.range = std::max(shape.range, least_range(gas));
    return {gas.ideal, shape, range_step, 1, {{{8}, {3}}}};
}

// The minority's own hole is as wide as its 1/k_F. No range is in phase with the kinks of both
// seas, so two ranges can agree by accident.
MeshLadder spin_ladder(const Gas& gas, double rtol) {
    MeshLadder ladder = optimum_ladder(gas, rtol);
    ladder.by_spin = true;
    const double for_minority = std::min(8 / gas.ideal.seas.back().k, 1e4);
    ladder.first.range = std::max(ladder.first.range, for_minority);
    if (gas.ideal.zeta != 0) ladder.axes[1].least_share = 0.3;
    return ladder;
}

// These terms are not stationary, and feel the mesh far more. Their error falls only as the second
// or third power of the range, most slowly at high density and for few seas. It falls by turns much
// and little with the degree. So the ladder's steps are longer.
MeshLadder four_terms_ladder(const Gas& gas, double rtol) {
    const bool plane = gas.ideal.space.plane();
    const double coupling = coupling_of(gas);
    const double for_seas = !gas.fermions()             ? 0.05
                            : gas.ideal.contact >= 0.45 ? 1
                            : plane                     ? 6
                                                        : 1.5;
    MeshShape shape = coarsest_mesh(gas);
    const Law of_degree{2e-6 * for_seas * (1 + coupling / 15), 8};
    const Law of_range{1.5e-5 * for_seas * std::min(1 + 1 / coupling, 8.0) / (1 + coupling / 10),
                       plane ? 2.9 : 4.5};
    shape.degree += of_degree.steps_to(rtol);
    shape.range *= std::pow(range_step, of_range.steps_to(1.5 * rtol));
    shape.range = std::max(shape.range, least_range(gas));
    // In a plane the error falls evenly only if nearly all of the particles are in one sea.
    // Otherwise two ranges can agree by accident, so little more is believed than the law predicts.
    const Axis range = !plane ? Axis{4} : nearly_one_sea(gas) ? Axis{8} : Axis{1.5, 1, 0.45};
    return {gas.ideal, shape, 2, 2, {Axis{8}, range}};
}

// The modes must resolve an interaction that dies away at a small k. The peak of S sharpens with
// the coupling, and twice as fast for one Fermi sea.
ResponsePlan::ResponsePlan(const Gas& gas, MeshShape solved) : mesh(solved) {
    const double range = std::max(11 * gas.ideal.radius(), range_for_cutoff(gas, 8));
    if (mesh.range < range)
        mesh = in_phase(gas.ideal, {mesh.degree, range, mesh.splits, mesh.inner});
    const double sharpness = coupling_of(gas) * std::max(2 - 2 * gas.ideal.contact, 1.0);
    order = sharpness < 25 ? 4 : sharpness < 55 ? 9 : 13;
    fineness = sharpness < 25 ? 1 : sharpness < 55 ? 1.2 : 1.4;
}

} // namespace jellium
