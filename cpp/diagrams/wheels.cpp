#include "diagrams/wheels.hpp"

#include "diagrams/legendre.hpp"
#include "numerics/cubic_table.hpp"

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

// The columns of the hole's table, and of its moments.
enum Column { ideal, change, ideal_flow, change_flow, columns };
using HoleTable = CubicTable<columns>;
using Moments = std::array<Matrix, columns>;

// For each l, the matrices H of the ring's bonds.
std::vector<Moments> bond_moments(const HoleTable& hole, double density, const WheelGrid& grid) {
    const In r = grid.radial.nodes, weight = grid.radial.weights;
    const Field sides =
        tabulate(r.size(), [&](size_t i) { return std::sqrt(2 * pi * density * weight[i]); });
    auto moments =
        legendre_moments<columns>(r, sides, grid.distances, grid.reach, grid.terms, [&](Pack xi) {
            const auto f = hole(xi); // the table's flows have their factor of xi already
            return std::array{xi * f[ideal], xi * f[change], f[ideal_flow], f[change_flow]};
        });

    // The cusp makes the flow go as A / xi, which gives its moments the kink -A |r - r'| / 2. What
    // the radial rule misses of that goes on the diagonal.
    const double A = hole(Pack{})[change_flow][0];
    for (size_t i = 0; i < r.size(); ++i) {
        const double exact = (square(r[i]) + square(grid.reach - r[i])) / 2;
        const double summed =
            sum(r.size(), [&](size_t j) { return weight[j] * std::abs(r[i] - r[j]); });
        for (Moments& moment : moments)
            moment[change_flow][i][i] -= 2 * pi * density * A * (exact - summed);
    }
    return moments;
}

// The diagonals D of the spokes, padded with zeros to the matrices' `size`.
std::array<Field, columns> spokes_at(In r, const HoleTable& hole, size_t size) {
    std::array<Field, columns> spokes;
    spokes.fill(Field(size, 0.0));
    for (size_t i = 0; i < r.size(); ++i) {
        const auto f = hole(broadcast(r[i]));
        for (const Column c : {ideal, change}) spokes[c][i] = f[c][0];
        for (const Column c : {ideal_flow, change_flow}) spokes[c][i] = f[c][0] / r[i];
    }
    return spokes;
}

void add_to(Out total, In part) {
    each(total.size(), [=](size_t i) { total[i] += part[i]; });
}

} // namespace

// The reach grows with the order, so that refining shows its error too.
WheelGrid::WheelGrid(size_t order, double scale, double extent)
    : reach(std::min((8 + 0.7 * double(order)) / scale, extent)),
      radial(gauss_rule(Matrix::block * size_t(std::ceil(0.6 * double(order))))),
      distances(gauss_rule(4 * (order / 2 + 2))), terms(order + 5) {
    for (size_t i = 0; i < radial.size(); ++i) { // the radii lie closer where h is large
        const double t = radial.nodes[i];
        radial.nodes[i] = reach * t * (1 + t) / 2;
        radial.weights[i] *= reach * (0.5 + t);
    }
}

Wheels wheel_sums(const HoleSamples& samples, double density, const WheelGrid& grid) {
    const HoleTable hole({samples.ideal, samples.change, samples.ideal_flow, samples.change_flow},
                         samples.dr / 2, samples.dr);
    std::vector<Moments> moments = bond_moments(hole, density, grid);
    const size_t n = moments[0][ideal].size();
    const auto D = spokes_at(grid.radial.nodes, hole, n);
    Field whole_D = D[ideal], whole_D_flow = D[ideal_flow];
    add_to(whole_D, D[change]);
    add_to(whole_D_flow, D[change_flow]);

    Wheels total{0, 0};
    for (size_t l = 0; l < grid.terms; ++l) {
        checkpoint(n * n * n);
        Moments& H = moments[l];
        const Wheels up_to_second_order = traces<3, 2>({{D[ideal], D[change]},
                                                        {D[ideal_flow], D[change_flow]},
                                                        {&H[ideal], &H[change]},
                                                        {&H[ideal_flow], &H[change_flow]}});
        // At t = 1, the ideal gas's matrices take the change in.
        add_to(H[ideal].elements(), H[change].elements());
        add_to(H[ideal_flow].elements(), H[change_flow].elements());
        const Wheels whole =
            traces<1, 1>({{whole_D}, {whole_D_flow}, {&H[ideal]}, {&H[ideal_flow]}});

        const double weight = double(2 * l + 1) / 4;
        total.four_point += weight * (whole.four_point - up_to_second_order.four_point);
        total.larger += weight * (whole.larger - up_to_second_order.larger);
    }
    return total;
}

double wheel_energy(const Correlations& correlations, size_t order) {
    const HoleSamples& hole = correlations.hole;
    const IdealGas& gas = correlations.gas.ideal;
    const Wheels wheels = wheel_sums(hole, gas.density, {order, gas.scale, hole.extent()});
    return wheels.four_point + wheels.larger;
}

} // namespace jellium
