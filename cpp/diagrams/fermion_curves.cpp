#include "diagrams/fermion_curves.hpp"

#include "curves/structure.hpp"
#include "transforms/transform.hpp"

namespace jellium {
namespace {

constexpr Shape shape{16384, pi / 64};
constexpr double highest = 30; // within the lower half of its spectrum

struct FermionPair {
    Field g;
    double cusp; // its slope at the origin
};

FermionPair fermion_pair(const Gas& gas, const CurveTable& boson_g, const CurveTable& boson_S) {
    const auto grid = shared_grid(shape);
    const size_t n = grid->points;
    const In r = grid->r, k = grid->k;
    const double rho = gas.ideal.density;
    const Field g = boson_g(r), S = boson_S(k);
    const Field l = tabulate(n, [=](size_t i) { return 1 - Space().one_minus_slater(r[i]); });
    constexpr double tiny_r = 1e-5;
    const Field contact = boson_g(Field{0, tiny_r});
    const double cusp = (contact[1] - contact[0]) / tiny_r;

    Transform transform(*grid);
    Field hole_l = tabulate(n, [&](size_t i) { return (g[i] - 1) * l[i]; });
    Field hole_l2 = tabulate(n, [&](size_t i) { return hole_l[i] * l[i]; });
    transform.to_k(hole_l, hole_l, cusp);
    transform.to_k(hole_l2, hole_l2, cusp);

    // The two convolutions. The transforms of l and l^2 themselves are known in closed form.
    Field with_l(n), with_l2(n);
    for (size_t j = 0; j < n; ++j) {
        const double l_k = k[j] < 1 ? 2 / rho : 0, l2_k = 2 / rho * (1 - gas.ideal.structure(k[j]));
        with_l[j] = hole_l[j] * (l_k + hole_l[j]);
        with_l2[j] = (S[j] - 1) * (l2_k + hole_l2[j]);
    }
    transform.to_r(with_l, with_l);
    transform.to_r(with_l2, with_l2);

    const auto bracket = [&](size_t i) {
        return 1 - square(l[i]) / 2 - with_l2[i] + rho / 2 * l[i] * with_l[i];
    };
    return {tabulate(n, [&](size_t i) { return g[i] * bracket(i); }), cusp * bracket(0)};
}

// S_I has the kink, so only the change from it is transformed and interpolated.
CurveTable structure_of(const Gas& gas, const FermionPair& pair) {
    const auto grid = shared_grid(shape);
    Field delta_S = tabulate(grid->points, [&](size_t i) {
        return gas.ideal.density * (pair.g[i] - gas.ideal.pair(grid->r[i]));
    });
    Transform(*grid).to_k(delta_S, delta_S, gas.ideal.density * pair.cusp);
    const CurveTable smooth = CurveTable::from_origin(grid->k, delta_S, {});
    const auto S = [&](In k) {
        Field values = smooth(k);
        for (size_t j = 0; j < k.size(); ++j) values[j] += gas.ideal.structure(k[j]);
        return values;
    };
    return structure_table(gas, S, highest, 0);
}

} // namespace

Curves fermion_curves(const Gas& gas, Curves curves) {
    const LazyTable g = find(curves, quantities::g).table, S = find(curves, quantities::S).table;
    const Lazy<FermionPair> pair([gas, g, S] { return fermion_pair(gas, *g, *S); });
    const LazyTable fermion_g([pair] {
        const size_t half = shape.points / 2; // which the end of the grid leaves alone
        return CurveTable::from_origin(In(shared_grid(shape)->r).first(half),
                                       In(pair->g).first(half), {{{1.0}}});
    });
    const LazyTable fermion_S([gas, pair] { return structure_of(gas, *pair); });
    for (Curve& curve : curves) { // u stays the bosons'
        if (curve.quantity == &quantities::g) curve.table = fermion_g;
        if (curve.quantity == &quantities::S) curve.table = fermion_S;
    }
    return curves;
}

} // namespace jellium
