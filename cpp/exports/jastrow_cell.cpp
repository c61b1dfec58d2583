#include "exports/jastrow_cell.hpp"

#include "curves/fourier.hpp"
#include "linear_algebra/least_squares.hpp"
#include "periodic/counts.hpp"
#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// The weight of a shell that the term in k makes up for. It only keeps the fit well conditioned.
constexpr double corrected_weight = 1e-3;
constexpr double least_structure = 1e-6;

// For each function of the basis, at these k.
std::vector<Field> transforms_of(const RadialBasis& basis, double radius, In k) {
    const Space space;
    const size_t order = 16 + size_t(4 * k.back() * radius / pi / double(basis.intervals));
    const Rule rule = composite(gauss_rule(order), even_points(0, radius, basis.intervals + 1));
    std::vector<Field> transforms(basis.size, Field(k.size(), 0.0));
    for (size_t i = 0; i < rule.size(); ++i) {
        const double r = rule.nodes[i];
        Field waves(k.size(), rule.weights[i] * space.shell(r));
        space.multiply_by_waves(k, r, waves);
        checkpoint(k.size() * basis.size);
        for (size_t n = 0; n < basis.size; ++n) add_multiple(transforms[n], basis.at(n, r), waves);
    }
    return transforms;
}

Field weighted_fit(std::vector<Field> columns, Field values, In roots) {
    for (size_t j = 0; j < roots.size(); ++j) {
        values[j] *= roots[j];
        for (Field& column : columns) column[j] *= roots[j];
    }
    return least_squares(std::move(columns), std::move(values));
}

} // namespace

JastrowCell::JastrowCell(const Gas& of, Curves curves, const std::vector<size_t>& electrons,
                         const std::vector<Vector>& shape, bool long_range)
    : gas(of), lattice(shape, gas.ideal.space.unit_ball() * double(share_out(electrons)) *
                                  std::pow(gas.rs, 3)),
      curves_(std::move(curves)) {
    lattice.require_room_for_pairs();
    if (long_range) waves = lattice.term_in_k();
    if (const double nu = gas.ideal.nu; gas.fermions() && nu != 1 && nu != 2)
        warnings.push_back(
            formatted("the file has two spin species, but the state has nu = %g", nu));
}

// It returns the total.
size_t JastrowCell::share_out(const std::vector<size_t>& electrons) {
    const double zeta = gas.ideal.nu == 1 ? 1 : std::abs(gas.ideal.zeta);
    const size_t all = total(electrons);
    up = electrons.size() > 1 ? electrons[0]
                              : checked_counts(IdealGas(2, zeta), Field{double(all)})[0];
    down = all - up;
    const double excess = std::abs(double(up) - double(down));
    const bool others_are_nearer = std::abs(excess - zeta * double(all)) > 1 + 1e-9;
    if (electrons.size() == 1 && zeta < 1 && down == 0)
        warnings.push_back(formatted(
            "%zu electrons are too few for zeta = %g to leave any with spin down", all, zeta));
    if (gas.ideal.nu <= 2 && others_are_nearer)
        warnings.push_back(formatted("%zu + %zu electrons have zeta = %.3g, but the state has %.3g",
                                     up, down, excess / double(all), zeta));
    return all;
}

bool JastrowCell::has_own_dd() const {
    return gas.ideal.zeta != 0 && curve_in(curves_, quantities::u, spin_pairs[0]);
}

// The state's up is the majority, whichever spin that is in the cell.
std::vector<PairFunction> JastrowCell::pairs_with(bool own_dd) const {
    const double unlike_cusp = 0 - gas.v.contact / 2; // which is not -0
    const double uu = square(double(up)), dd = square(double(down));
    const size_t of_up = up >= down ? 0 : 2;
    std::vector<PairFunction> found{
        {.name = "uu", .spins = of_up, .cusp = unlike_cusp / 2, .share = own_dd ? uu : uu + dd},
        {.name = "ud", .spins = 1, .cusp = unlike_cusp, .share = 2 * double(up * down)}};
    if (own_dd)
        found.push_back({.name = "dd", .spins = 2 - of_up, .cusp = unlike_cusp / 2, .share = dd});
    return found;
}

std::vector<PairFunction> JastrowCell::every_pair() const { return pairs_with(has_own_dd()); }

// QMCPACK aborts on a function for the pairs of a species that has only one particle.
std::vector<PairFunction> JastrowCell::held_pairs() const {
    std::vector<PairFunction> found = pairs_with(has_own_dd() || up < 2);
    if (!gas.fermions()) {
        found[0].cusp = found[1].cusp;
        return {found[0]};
    }
    std::erase_if(found, [&](const PairFunction& pair) {
        return pair.name == "uu" ? up < 2 : pair.name == "ud" ? down < 1 : down < 2;
    });
    return found;
}

// From the state's u of those spins, or else from its u of all pairs.
Field JastrowCell::transform_of(const PairFunction& pair, In k) const {
    const Curve* u = curve_in(curves_, quantities::u, spin_pairs[pair.spins]);
    if (!u) u = curve_in(curves_, quantities::u, relative_spins[pair.spins % 2]);
    if (!u) u = &find(curves_, quantities::u);
    Field phi = jastrow_transform(
        *u->table, tabulate(k.size(), [&](size_t j) { return k[j] / gas.kf; }), gas.ideal);
    for (double& value : phi) value /= 2 * std::pow(gas.kf, 3);
    return phi;
}

// A shell's weight is the Hessian of the energy, G^2 S(G), times its number of G.
Field JastrowCell::root_weights(const Rule& shells) const {
    const In k = shells.nodes;
    Field S(k.size(), 1.0);
    if (const Curve* structure = curve_in(curves_, quantities::S, {}))
        S = (*structure->table)(tabulate(k.size(), [&](size_t j) { return k[j] / gas.kf; }));
    return tabulate(k.size(), [&](size_t j) {
        return k[j] * std::sqrt(shells.weights[j] * std::max(S[j], least_structure));
    });
}

void JastrowCell::fit(std::vector<PairFunction> to_fit, const RadialBasis& basis) {
    pairs = std::move(to_fit);
    const Rule shells = lattice.sum_over_waves((20 + 4 * detail()) * pi / lattice.radius);
    const std::vector<Field> transforms = transforms_of(basis, lattice.radius, shells.nodes);
    const std::vector<Field> free(transforms.begin() + 1, transforms.end());

    // 1. The free functions must make up each pair's transform, less that of its cusp.
    const double all_shares = sum(pairs.size(), [&](size_t p) { return pairs[p].share; });
    std::vector<Field> wanted;
    Field mean_wanted(shells.size(), 0.0);
    for (const PairFunction& pair : pairs) {
        wanted.push_back(transform_of(pair, shells.nodes));
        add_multiple(wanted.back(), -pair.cusp, transforms[0]);
        add_multiple(mean_wanted, pair.share / all_shares, wanted.back());
    }

    // 2. They fit the mean over the pairs. On its own shells, the term in k supplies the rest.
    const size_t corrected = waves.members.empty() ? 0 : size_t(waves.members.back()[3]);
    const Field roots = root_weights(shells);
    Field relaxed = roots;
    for (double& root : Out(relaxed).first(corrected)) root *= corrected_weight;
    const Field shared = weighted_fit(free, mean_wanted, relaxed);
    remainder = copied(In(mean_wanted).first(corrected));
    for (size_t n = 0; n < free.size(); ++n) add_multiple(remainder, -shared[n], free[n]);

    // 3. Each pair adds a fit to its own difference from the mean.
    for (size_t p = 0; p < pairs.size(); ++p) {
        add_multiple(wanted[p], -1, mean_wanted);
        pairs[p].coefficients = weighted_fit(free, wanted[p], roots);
        add_multiple(pairs[p].coefficients, 1, shared);
    }
}

} // namespace jellium
