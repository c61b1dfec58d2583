#include "diagrams/wheels.hpp"

#include "support/cache.hpp"
#include "support/pack.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// out(i, j) = term(i, j), a pack at a time.
template <class Term> Matrix by_packs(size_t n, Term term) {
    Matrix out = Matrix::unset(n);
    for (size_t i = 0; i < n; ++i)
        for (size_t j = 0; j < n; j += lanes) store(out[i] + j, term(i, j));
    return out;
}

Pack at(const Matrix& a, size_t i, size_t j) { return load(a[i] + j); }

Matrix operator+(const Matrix& a, const Matrix& b) {
    return by_packs(a.rows(), [&](size_t i, size_t j) { return at(a, i, j) + at(b, i, j); });
}

Matrix transposed(const Matrix& a) {
    Matrix out = Matrix::unset(a.rows());
    for (size_t i = 0; i < a.rows(); ++i)
        for (size_t j = 0; j < a.rows(); ++j) out[i][j] = a[j][i];
    return out;
}

// (1 - M)^-1.
Matrix resolvent(const Matrix& M) {
    Matrix R = by_packs(M.rows(), [&](size_t i, size_t j) { return -at(M, i, j); });
    for (size_t i = 0; i < M.rows(); ++i) R[i][i] += 1;
    R.invert();
    return R;
}

// Elements of M = D H, and of N, which is the transpose of M' = D' H + D H'.
Pack M_of(const Spokes& D, const Bonds& H, size_t i, size_t j) {
    return D.value[i] * at(H.value, i, j);
}
Pack N_of(const Spokes& D, const Bonds& H, size_t i, size_t j) {
    return load(&D.rate[j]) * at(H.value, i, j) + load(&D.value[j]) * at(H.rate, i, j);
}

IdealWave ideal_wave(const Spokes& D, Bonds H) {
    const size_t n = H.value.rows();
    const Matrix M = by_packs(n, [&](size_t i, size_t j) { return M_of(D, H, i, j); }),
                 N = by_packs(n, [&](size_t i, size_t j) { return N_of(D, H, i, j); });
    const Matrix R = resolvent(M), M_T = transposed(M), R_T = transposed(R);
    return {std::move(H), M * M, R, M_T * N + N * M_T, R_T * N * R_T};
}

// One partial wave's traces. D and H are linear in t, so M = M0 + t M1 + t^2 M2, and likewise N.
// In the Taylor series of a trace, the term in t^p of the other factor meets N up to t^(2-p).
Wheels traces(const Spokes& D0, const IdealWave& ideal, const Spokes& D1, const Bonds& H1) {
    const Bonds& H0 = ideal.bonds;
    const size_t n = H1.value.rows();
    const auto M2_of = [&](size_t i, size_t j) { return M_of(D1, H1, i, j); };
    const Matrix M1 =
        by_packs(n, [&](size_t i, size_t j) { return M_of(D0, H1, i, j) + M_of(D1, H0, i, j); });
    const Matrix M_to_first =
        by_packs(n, [&](size_t i, size_t j) { return M_of(D0, H0, i, j) + at(M1, i, j); });
    const Matrix M =
        by_packs(n, [&](size_t i, size_t j) { return at(M_to_first, i, j) + M2_of(i, j); });

    // M0 M1 + M1 M0 = (M0 + M1)^2 - M0^2 - M1^2, which saves a product.
    const Matrix M_squared = M * M, first_squared = M_to_first * M_to_first, M1_squared = M1 * M1;
    // R = (1 - M)^-1 = R0 + t R0 M1 R0 + t^2 R0 (M1 R0 M1 + M2) R0 + ...
    const Matrix R = resolvent(M), M1_R0 = M1 * ideal.R, R1 = ideal.R * M1_R0,
                 M1_R0_M1 = M1_R0 * M1;

    // Each is a trace at t = 1, less the terms of the other factor in t^0, t^1 and t^2.
    Pack with_M{}, with_square{}, with_resolvent{};
    for (size_t i = 0; i < n; ++i)
        for (size_t j = 0; j < n; j += lanes) {
            const auto of = [=](const Matrix& a) { return at(a, i, j); };
            const Pack N1 = N_of(D0, H1, i, j) + N_of(D1, H0, i, j), N2 = N_of(D1, H1, i, j);
            const Pack N_to_first = N_of(D0, H0, i, j) + N1, N = N_to_first + N2, M2 = M2_of(i, j);
            with_M += of(M1) * N2 + M2 * (N1 + N2);
            with_square += of(M_squared) * N - of(ideal.M_squared) * N2 -
                           of(first_squared) * N_to_first + of(M1_squared) * N1 -
                           M2 * of(ideal.N_beside_M);
            with_resolvent += (of(R) - of(ideal.R)) * N - of(R1) * N_to_first -
                              (of(M1_R0_M1) + M2) * of(ideal.N_within_R);
        }
    const double of_M = add_lanes(with_M), of_square = add_lanes(with_square),
                 of_resolvent = add_lanes(with_resolvent);

    // M^3 R = R - 1 - M - M^2, and the trace of the 1 is of second order.
    return {of_square / 8, (of_resolvent - of_M - of_square) / 2};
}

// From S - 1, or a change of S: h and its rate, each times its weight in int_k.
std::array<Field, 2> with_rate(const WheelGrid& grid, In S) {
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
Matrix bonds(const Matrix& waves, In f) {
    Matrix H(waves.width(), waves.width());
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
    Rule rule = gas.space.has_branch_points() ? gas.clustered_rule_on(edges, order + 4)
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
    waves.assign(order + 5, Matrix(k.size(), r.size()));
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
    const auto [h, rate] = with_rate(*this, S_less_one);
    ideal_spokes = {spokes(*this, h), spokes(*this, rate)};
    for (const Matrix& wave : waves) {
        checkpoint(r.size() * r.size() * r.size());
        ideal_waves.push_back(ideal_wave(ideal_spokes, {bonds(wave, h), bonds(wave, rate)}));
    }
}

Wheels wheel_sums(const WheelGrid& grid, In delta_S) {
    const auto [h, rate] = with_rate(grid, delta_S);
    const Spokes D{spokes(grid, h), spokes(grid, rate)};
    Wheels total{0, 0};
    for (size_t l = 0; l < grid.waves.size(); ++l) {
        const Bonds H{bonds(grid.waves[l], h), bonds(grid.waves[l], rate)};
        const Wheels wave = traces(grid.ideal_spokes, grid.ideal_waves[l], D, H);
        const double weight = grid.space.multiplicity(l) / 4;
        total.four_point += weight * wave.four_point;
        total.larger += weight * wave.larger;
    }
    return total;
}

double wheel_energy(const FluidInK& fluid, size_t order) {
    const IdealGas& gas = fluid.gas.ideal;
    const auto grid = cached(std::pair{gas.key(), order}, [&] { return WheelGrid(gas, order); });
    const Wheels wheels =
        wheel_sums(*grid, fluid.at(grid->k.nodes, FluidInK::With::structure).delta_S);
    return wheels.four_point + wheels.larger;
}

} // namespace jellium
