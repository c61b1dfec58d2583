// The sums over the waves of the density, rho_G = Sum_j exp(i G . r_j): the remainders of v and of
// u.
#pragma once

#include <complex>
#include <map>

#include "guide/geometry.hpp"
#include "guide/sums.hpp"
#include "guide/tables.hpp"

namespace jellium {

// The G lie on lines along the last axis. Those of a line share the factor P of the other axes, and
// two that mirror each other share the four products of P with the cosine and the sine of the last.
template <class Real, size_t d> class LongWaves {
  public:
    using L = Lanes<Real>;
    using Rows = typename L::Rows;
    using Register = typename L::Register;

    LongWaves(const Cell& cell, const Guide& guide) {
        const In table = guide[WaveTable::name];
        const auto row_of = [&](size_t index) { return row(table, index, cell.waves.size()); };
        const std::vector<Integers> waves = integers_of(cell.frame, cell.waves);
        std::map<Integers, std::vector<Mirrored>> lines;
        for (size_t g = 0; g < waves.size(); ++g) {
            Integers n = waves[g];
            if (n < Integers{}) // G and -G give the same terms
                for (int& component : n) component = -component;
            const int last = std::exchange(n[d - 1], 0);
            std::vector<Mirrored>& line = lines[n];
            line.resize(std::max(line.size(), size_t(std::abs(last)) + 1));
            Term& term = line[size_t(std::abs(last))][last < 0];
            const double G2 = square(cell.wavenumbers[g]);
            term.potential = Real(row_of(WaveTable::potential)[g]), term.G2 = Real(G2);
            for (const PairKind kind : pair_kinds) term.c[kind] = Real(row_of(kind)[g]);
            for (size_t s = 0; s < cell.counts.size(); ++s)
                self_laplacian_ +=
                    2 * G2 * row_of(pair_kind(cell.counts, s, s))[g] * double(cell.counts[s]);
        }
        for (const auto& [n, line] : lines) {
            lines_.push_back({n, terms_.size(), line.size()});
            terms_.insert(terms_.end(), line.begin(), line.end());
        }
        for (size_t a = 0; a < d; ++a) reciprocal_[a] = 2 * pi * cell.frame.duals[a];

        size_t start = 0;
        for (const size_t count : cell.counts) {
            species_.push_back({start,
                                count,
                                pair_kind(cell.counts, species_.size(), species_.size()),
                                {cell.frame, count, waves},
                                Rows(2 * lines_.size(), count),
                                std::vector<Products>(terms_.size())});
            start += count;
        }
    }

    void add(const Rows& r, GuideSums<Real, d>& found) {
        for (Species& species : species_) find_densities(r, species);
        found.laplacian -= self_laplacian_;
        for (size_t t = 0; t < terms_.size(); ++t) add_terms(t, found);
        for (const Species& species : species_)
            for (size_t j = 0; j < species.count; j += L::count)
                add_gradient(species, j, found.gradient);
    }

  private:
    using Integers = std::array<int, 3>;
    using Complex = std::complex<Real>;

    struct Term {
        std::array<Real, pair_kinds.size()> c;
        Real potential, G2;
    };
    using Mirrored = std::array<Term, 2>; // with the last component n, and with -n
    struct Line {
        Integers n;
        size_t first, count; // among the terms
    };
    // The sums over particles of P cos and P sin. They then give way to the coefficients of those
    // in the gradient.
    struct Products {
        Complex with_cos, with_sin;
    };
    struct Species {
        size_t start, count;
        PairKind own_pairs;
        AxisWaves<Real, d> axes;
        Rows shared; // the real and the imaginary part of each line's P
        std::vector<Products> products;
    };

    static Real overlap(Complex a, Complex b) { return a.real() * b.real() + a.imag() * b.imag(); }
    static Complex times_i(Complex z) { return {-z.imag(), z.real()}; }

    void find_densities(const Rows& r, Species& species) {
        species.axes.update(r, species.start, species.count);
        for (size_t l = 0; l < lines_.size(); ++l) {
            Real *re = species.shared[2 * l], *im = species.shared[2 * l + 1];
            for (size_t j = 0; j < species.count; j += L::count) {
                const auto P = species.axes.template product<d - 1>(lines_[l].n, j);
                L::put(re + j, P.re), L::put(im + j, P.im);
            }
            for (size_t n = 0; n < lines_[l].count; ++n) {
                std::array<Register, 4> sums{};
                for (size_t j = 0; j < species.count; j += L::count) {
                    const auto [cos, sin] = species.axes.along(d - 1, int(n), j);
                    sums[0] += L::get(re + j) * cos, sums[1] += L::get(im + j) * cos;
                    sums[2] += L::get(re + j) * sin, sums[3] += L::get(im + j) * sin;
                }
                const auto totals = L::totals(sums);
                species.products[lines_[l].first + n] = {{totals[0], totals[1]},
                                                         {totals[2], totals[3]}};
            }
        }
    }

    // With F_a = Sum_b c_ab rho_b, a particle of the species a has the gradient
    // 2 G Im[F_a* exp(i G . r)].
    void add_terms(size_t t, GuideSums<Real, d>& found) {
        const auto densities = [](const Products& of) {
            return std::array{of.with_cos + times_i(of.with_sin),
                              of.with_cos - times_i(of.with_sin)};
        };
        Products of_all{};
        for (const Species& species : species_) {
            of_all.with_cos += species.products[t].with_cos;
            of_all.with_sin += species.products[t].with_sin;
        }
        const Mirrored& terms = terms_[t];
        const auto all = densities(of_all);
        Real u = 0, laplacian = 0;
        for (Species& species : species_) {
            const auto rho = densities(species.products[t]);
            Complex F[2];
            for (size_t side = 0; side < 2; ++side) {
                const auto& c = terms[side].c;
                F[side] =
                    c[species.own_pairs] * rho[side] + c[between_species] * (all[side] - rho[side]);
                const Real own = overlap(F[side], rho[side]);
                u += own, laplacian += 2 * terms[side].G2 * own;
            }
            species.products[t] = {F[0] + F[1], F[0] - F[1]};
        }
        found.log_psi -= u, found.laplacian += laplacian;
        found.potential += terms[0].potential * overlap(all[0], all[0]) +
                           terms[1].potential * overlap(all[1], all[1]);
    }

    void add_gradient(const Species& species, size_t j, Rows& gradient) const {
        Register sums[d] = {};
        for (size_t l = 0; l < lines_.size(); ++l) {
            // Along the line: the sums of F* exp(i n z), and of n times that.
            typename L::Complex plain{}, weighted{};
            Real number = 0;
            for (size_t n = 0; n < lines_[l].count; ++n, ++number) {
                const auto [cos, sin] = species.axes.along(d - 1, int(n), j);
                const auto& [even, odd] = species.products[lines_[l].first + n];
                plain.re += even.real() * cos + odd.imag() * sin;
                plain.im += odd.real() * sin - even.imag() * cos;
                weighted.re += number * (odd.real() * cos + even.imag() * sin);
                weighted.im += number * (even.real() * sin - odd.imag() * cos);
            }
            const typename L::Complex P{L::get(species.shared[2 * l] + j),
                                        L::get(species.shared[2 * l + 1] + j)};
#pragma GCC unroll 2
            for (size_t a = 0; a + 1 < d; ++a) sums[a] += Real(lines_[l].n[a]) * (P * plain).im;
            sums[d - 1] += (P * weighted).im;
        }
        std::array<Register, d> cartesian{};
        for (size_t a = 0; a < d; ++a) reciprocal_[a].add_to(cartesian, 2 * sums[a]);
        for (size_t a = 0; a < d; ++a) // the lanes past the last of this species add zeros
            L::add(gradient[a] + species.start + j, cartesian[a]);
    }

    std::array<Direction<Real, d>, d> reciprocal_;
    std::vector<Line> lines_;
    std::vector<Mirrored> terms_;
    std::vector<Species> species_;
    double self_laplacian_ = 0;
};

} // namespace jellium
