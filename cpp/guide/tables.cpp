#include "guide/tables.hpp"

#include "linear_algebra/least_squares.hpp"
#include "support/points.hpp"

namespace jellium {

std::vector<PairKind> pair_kinds_in(const Cell& cell) {
    std::vector<PairKind> kinds{within_majority};
    if (cell.counts.size() > 1) kinds.push_back(between_species);
    if (cell.counts.back() != cell.counts[0]) kinds.push_back(within_minority);
    return kinds;
}

Tabulator::Tabulator(const Cell& cell) : dimension_(double(cell.dimension)) {
    constexpr size_t terms = PairTable::terms;
    const Field t = tabulate(
        terms, [](size_t i) { return (1 - std::cos(pi * (double(i) + 0.5) / terms)) / 2; });
    for (size_t piece = 0; piece < PairTable::pieces; ++piece)
        for (const double place : t)
            r_.push_back(cell.lattice.radius * square((double(piece) + place) / PairTable::pieces));
    std::vector<Field> powers;
    for (size_t n = 0; n < terms; ++n)
        powers.push_back(tabulate(terms, [&](size_t i) { return std::pow(t[i], n); }));
    for (size_t i = 0; i < terms; ++i)
        cardinal_.push_back(
            least_squares(powers, tabulate(terms, [=](size_t j) { return double(i == j); })));
}

void Tabulator::set_potential(Guide& guide, PairKind kind, const Function& v) const {
    set(guide, kind, PairTable::potential, v(r_));
}

void Tabulator::set_jastrow(Guide& guide, PairKind kind, const Function& u) const {
    set_with_derivatives(guide, kind, u, {PairTable::u, PairTable::u_slope, PairTable::u_laplacian},
                         dimension_ - 1);
}

void Tabulator::set_backflow(Guide& guide, PairKind kind, const Function& eta) const {
    set_with_derivatives(guide, kind, eta,
                         {PairTable::eta, PairTable::eta_slope, PairTable::eta_laplacian},
                         dimension_ + 1);
}

// The three columns are f, f' / r and f'' + `factor` f' / r.
void Tabulator::set_with_derivatives(Guide& guide, PairKind kind, const Function& f,
                                     std::array<PairTable::Column, 3> columns,
                                     double factor) const {
    constexpr double h = 2e-4;
    const size_t n = r_.size();
    const auto at = [&](double shift) {
        return f(tabulate(n, [&](size_t i) { return r_[i] + shift; }));
    };
    const Field below = at(-h), value = at(0), above = at(h);
    const Field slope =
        tabulate(n, [&](size_t i) { return (above[i] - below[i]) / (2 * h * r_[i]); });
    set(guide, kind, columns[0], value);
    set(guide, kind, columns[1], slope);
    set(guide, kind, columns[2], tabulate(n, [&](size_t i) {
            return (above[i] - 2 * value[i] + below[i]) / (h * h) + factor * slope[i];
        }));
}

void Tabulator::set(Guide& guide, PairKind kind, PairTable::Column column, In values) const {
    constexpr size_t terms = PairTable::terms, size = PairTable::size_of_kind;
    const Out table = guide.array(PairTable::name, pair_kinds.size() * size).subspan(kind * size);
    for (size_t i = 0; i < r_.size(); ++i)
        for (size_t n = 0; n < terms; ++n)
            table[(i / terms * terms + n) * PairTable::columns + column] +=
                cardinal_[i % terms][n] * r_[i] * values[i];
}

} // namespace jellium
