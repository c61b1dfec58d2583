#include "diagrams/wheels.hpp"

#include "numerics/points.hpp"
#include "support/cache.hpp"
#include "support/pack.hpp"

namespace jellium {
namespace {

// A power series in t, up to but not including t^size.
template <size_t size, class Term> using Series = std::array<Term, size>;

// A function h(t) and its flow, as the diagonal D of the spokes and the matrix H of the ring's
// bonds.
template <size_t size> struct Bonds {
    Series<size, In> D, D_flow;
    Series<size, const Matrix*> H, H_flow;
};

// out(i, j) = term(i, j), a pack at a time.
template <class Term> Matrix by_packs(size_t n, Term term) {
    Matrix out(n);
    for (size_t i = 0; i < n; ++i)
        for (size_t j = 0; j < n; j += lanes) store(out[i] + j, term(i, j));
    return out;
}

// The coefficient of t^power in a b, from the term `first` of a on.
Matrix coefficient(std::span<const Matrix> a, std::span<const Matrix> b, size_t power,
                   size_t first) {
    Matrix total = a[first] * b[power - first];
    for (size_t m = first + 1; m <= power; ++m) add_product(a[m], b[power - m], total);
    return total;
}

// The sum of the coefficients of the two traces up to t^(size - 1).
template <size_t size, size_t count> Wheels traces(const Bonds<count>& h) {
    const size_t n = h.H[0]->size();
    // M = D H, and the transpose of M' = D' H + D H'.
    Series<size, Matrix> M, flow;
    for (size_t power = 0; power < size; ++power) {
        const size_t first = power < count ? 0 : power + 1 - count,
                     end = std::min(power + 1, count);
        M[power] = by_packs(n, [&](size_t i, size_t j) {
            Pack total{};
            for (size_t m = first; m < end; ++m)
                total += h.D[m][i] * load((*h.H[power - m])[i] + j);
            return total;
        });
        // Each of these sums the powers so far, which is what a coefficient of the other factor
        // meets.
        flow[power] = by_packs(n, [&](size_t i, size_t j) {
            Pack total = power ? load(flow[power - 1][i] + j) : Pack{};
            for (size_t m = first; m < end; ++m)
                total += load(&h.D_flow[m][j]) * load((*h.H[power - m])[i] + j) +
                         load(&h.D[m][j]) * load((*h.H_flow[power - m])[i] + j);
            return total;
        });
    }

    // R = (1 - M)^-1, and M^3 R = R - 1 - M - M^2.
    Series<size, Matrix> R;
    R[0] = by_packs(n, [&](size_t i, size_t j) { return -load(M[0][i] + j); });
    for (size_t i = 0; i < n; ++i) R[0][i][i] += 1;
    R[0].invert();
    for (size_t power = 1; power < size; ++power) R[power] = R[0] * coefficient(M, R, power, 1);
    for (size_t i = 0; i < n; ++i) R[0][i][i] -= 1;

    Wheels total{0, 0};
    for (size_t power = 0; power < size; ++power) {
        const Matrix& partner = flow[size - 1 - power];
        const double squared = overlap(coefficient(M, M, power, 0), partner);
        total.four_point += squared / 8;
        total.larger += (overlap(R[power], partner) - overlap(M[power], partner) - squared) / 2;
    }
    return total;
}

// From S - 1, or a change of S: h and its flow, each times its weight in int_k.
std::array<Field, 2> with_flow(const WheelGrid& grid, In S) {
    const Field h =
        tabulate(S.size(), [&](size_t j) { return grid.k.weights[j] / grid.density * S[j]; });
    return {h, tabulate(S.size(), [&](size_t j) { return -2 * square(grid.k.nodes[j]) * h[j]; })};
}

// The diagonal D of the spokes: the function in r, from the same k as the bonds.
Field spokes(const WheelGrid& grid, In f) {
    Field values(grid.waves[0].width(), 0.0);
    grid.waves[0].add_transposed(f, values);
    each(grid.r.size(), [&](size_t i) { values[i] /= std::sqrt(grid.r.weights[i]); });
    return values;
}

// The symmetric matrix H of the ring's bonds.
Matrix bonds(const Rectangle& waves, In f) {
    Matrix H(waves.width());
    std::ranges::fill(H.elements(), 0.0);
    add_weighted_product(waves, f, waves, H, 0, 0);
    H.mirror(Matrix::From::upper);
    return H;
}

// The panels are about one unit of the gas's scale wide, and end at the kinks of S_I.
Rule wheel_wavenumbers(const IdealGas& gas, double highest, size_t order) {
    Field stops = gas.kinks();
    for (const double stop : {0.3, 1.1, 3.0, 4.5, 6.0, 8.0, 10.0, 12.5, 15.0, 18.0})
        stops.push_back(stop * gas.scale);
    if (gas.seas.empty() || gas.scale > 1.3) stops.push_back(2 * gas.scale);
    const Field edges = cut(0, highest, stops);
    Rule rule = gas.space.plane() ? gas.clustered_rule_on(edges, order + 4)
                                  : composite(gauss_rule(order + 3), edges);
    for (size_t j = 0; j < rule.size(); ++j) rule.weights[j] *= gas.space.k_shell(rule.nodes[j]);
    return rule;
}

} // namespace

// The reach in r and in k grows with the order, so that refining shows their errors too.
WheelGrid::WheelGrid(const IdealGas& gas, size_t order)
    : space(gas.space), density(gas.density),
      k(wheel_wavenumbers(gas, (4 + 0.5 * double(order)) * gas.scale, order)),
      r(gauss_rule(Matrix::block * size_t(std::ceil(0.6 * double(order))))) {
    const double reach = (8 + 0.7 * double(order)) / gas.scale;
    for (size_t i = 0; i < r.size(); ++i) { // the radii lie closer where h is large
        const double t = r.nodes[i];
        r.nodes[i] = reach * t * (1 + t) / 2;
        r.weights[i] *= reach * (0.5 + t) * density * space.shell(r.nodes[i]);
    }
    waves.assign(order + 5, Rectangle(k.size(), r.size()));
    Field B(waves.size());
    for (size_t j = 0; j < k.size(); ++j) {
        checkpoint(100 * r.size());
        for (size_t i = 0; i < r.size(); ++i) {
            space.partial_waves(k.nodes[j] * r.nodes[i], B);
            for (size_t l = 0; l < B.size(); ++l) waves[l][j][i] = B[l] * std::sqrt(r.weights[i]);
        }
    }
    Field S_less_one = gas.structure(k.nodes);
    for (double& value : S_less_one) value -= 1;
    const auto [h, flow] = with_flow(*this, S_less_one);
    ideal_spokes = {spokes(*this, h), spokes(*this, flow)};
    for (const Rectangle& wave : waves) ideal_bonds.push_back({bonds(wave, h), bonds(wave, flow)});
}

Wheels wheel_sums(const WheelGrid& grid, In change) {
    const auto [h, flow] = with_flow(grid, change);
    const auto& [ideal_D, ideal_D_flow] = grid.ideal_spokes;
    const Field D = spokes(grid, h), D_flow = spokes(grid, flow);
    Field whole_D = D, whole_D_flow = D_flow;
    add_multiple(whole_D, 1, ideal_D);
    add_multiple(whole_D_flow, 1, ideal_D_flow);

    Wheels total{0, 0};
    for (size_t l = 0; l < grid.waves.size(); ++l) {
        const auto& [ideal_H, ideal_H_flow] = grid.ideal_bonds[l];
        Matrix H = bonds(grid.waves[l], h), H_flow = bonds(grid.waves[l], flow);
        const Wheels up_to_second_order = traces<3, 2>(
            {{ideal_D, D}, {ideal_D_flow, D_flow}, {&ideal_H, &H}, {&ideal_H_flow, &H_flow}});
        // At t = 1, the change takes the ideal gas's matrices in.
        add_multiple(H.elements(), 1, ideal_H.elements());
        add_multiple(H_flow.elements(), 1, ideal_H_flow.elements());
        const Wheels whole = traces<1, 1>({{whole_D}, {whole_D_flow}, {&H}, {&H_flow}});

        const double weight = grid.space.multiplicity(l) / 4;
        total.four_point += weight * (whole.four_point - up_to_second_order.four_point);
        total.larger += weight * (whole.larger - up_to_second_order.larger);
    }
    return total;
}

double wheel_energy(const FluidInK& fluid, size_t order) {
    const IdealGas& gas = fluid.gas.ideal;
    static auto& cache = *new Cache<std::pair<decltype(gas.key()), size_t>, WheelGrid>(24);
    const auto grid = cache.get({gas.key(), order}, [&] { return WheelGrid(gas, order); });
    const Wheels wheels =
        wheel_sums(*grid, fluid.at(grid->k.nodes, FluidInK::With::structure).change);
    return wheels.four_point + wheels.larger;
}

} // namespace jellium
