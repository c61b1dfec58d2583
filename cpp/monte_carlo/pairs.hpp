// The sums over pairs of particles: the near parts of v and of u, and the backflow.
#pragma once

#include "monte_carlo/lanes.hpp"
#include "monte_carlo/local_energy.hpp"

namespace jellium {

// The quasiparticles' coordinates x, with their derivatives by the particles' r.
template <class Real> struct Backflow {
    using Rows = typename Lanes<Real>::Rows;

    Backflow(size_t d, size_t N) : shift(d, N), laplacian(d, N), jacobian(d * N, d * shift.width) {}

    // A row for each axis: x - r, and Sum_j del_j^2 x.
    Rows shift, laplacian;
    // A = dx/dr, which is symmetric. Its row a N + i holds a padded stretch of j for each axis b.
    Rows jacobian;
    double deformation = 0; // Tr (A - 1)^2
};

template <class Real, size_t d> class Pairs {
  public:
    using L = Lanes<Real>;
    using Rows = typename L::Rows;
    using Register = typename L::Register;

    Pairs(const Cell& cell, const Guide& guide)
        : counts_(cell.counts), N_(cell.particles), side_(Real(cell.side)),
          tables_(pair_kinds, guide.pairs[0].coefficients.size()), scratch_(3, N_),
          u_slope_(N_, N_), eta_(N_, N_), eta_slope_(N_, N_), eta_laplacian_(N_, N_) {
        for (size_t kind = 0; kind < pair_kinds; ++kind)
            std::ranges::transform(guide.pairs[kind].coefficients, tables_[kind],
                                   [](double x) { return Real(x); });
    }

    // Looks up every pair, and adds its near parts to what is `found`.
    void add_near_parts(const Rows& r, Evaluation& found, Rows& gradient) {
        for (size_t species = 0, i = 0; species < counts_.size(); ++species)
            for (const size_t end = i + counts_[species]; i < end; ++i) {
                find_places(r, i);
                Columns sums{};
                for (size_t other = 0, j = 0; j < i; j += counts_[other++])
                    sums += look_up(tables_[pair_kind(species, other)], i, j,
                                    std::min(i, j + counts_[other]));
                found.potential += sums[int(PairTable::potential)];
                found.log_psi -= sums[int(PairTable::u)] / 2;
                found.laplacian -= sums[int(PairTable::u_laplacian)];
            }
        for (size_t i = 0; i < N_; ++i) // each pair pushes j away from i
            for (size_t j = 0; j < N_; j += L::count) {
                const auto apart = separation(r, i, j);
                const Register half_slope = Real(0.5) * L::get(u_slope_[i] + j);
                for (size_t a = 0; a < d; ++a)
                    L::put(gradient[a] + j, L::get(gradient[a] + j) + half_slope * apart[a]);
            }
    }

    // After that. With M_ij = eta + eta' r r^T / r, A has -M_ij between two particles, and
    // 1 + Sum_j M_ij on its diagonal.
    void find_backflow(const Rows& r, Backflow<Real>& flow) const {
        const size_t stretch = flow.shift.width;
        flow.deformation = 0;
        for (size_t i = 0; i < N_; ++i) {
            Register shift[d] = {}, laplacian[d] = {}, own[d][d] = {}, squares{};
            for (size_t j = 0; j < N_; j += L::count) {
                const auto apart = separation(r, i, j);
                const Register eta = L::get(eta_[i] + j), slope = L::get(eta_slope_[i] + j);
#pragma GCC unroll 3
                for (size_t a = 0; a < d; ++a) {
                    shift[a] += eta * apart[a];
                    laplacian[a] += L::get(eta_laplacian_[i] + j) * apart[a];
#pragma GCC unroll 3
                    for (size_t b = 0; b <= a; ++b) {
                        const Register M =
                            slope * apart[a] * apart[b] + (a == b ? eta : Register{});
                        own[a][b] += M;
                        squares += (a == b ? M : 2 * M) * M;
                        L::put(flow.jacobian[a * N_ + i] + b * stretch + j, -M);
                        if (b != a) L::put(flow.jacobian[b * N_ + i] + a * stretch + j, -M);
                    }
                }
            }
            Real deformation = L::total(squares);
#pragma GCC unroll 3
            for (size_t a = 0; a < d; ++a) {
                flow.shift[a][i] = L::total(shift[a]);
                flow.laplacian[a][i] = 2 * L::total(laplacian[a]);
#pragma GCC unroll 3
                for (size_t b = 0; b <= a; ++b) {
                    const Real M = L::total(own[a][b]);
                    deformation += (a == b ? M : 2 * M) * M;
                    flow.jacobian[a * N_ + i][b * stretch + i] =
                        flow.jacobian[b * N_ + i][a * stretch + i] = M + Real(a == b);
                }
            }
            flow.deformation += deformation;
        }
    }

  private:
    typedef Real Columns
        __attribute__((vector_size(PairTable::columns * sizeof(Real)), aligned(sizeof(Real))));
    enum Scratch { piece, place_in_piece, per_distance };

    // From the particles j onwards to the nearest image of i.
    [[gnu::always_inline]] std::array<Register, d> separation(const Rows& r, size_t i,
                                                              size_t j) const {
        std::array<Register, d> apart;
#pragma GCC unroll 3
        for (size_t a = 0; a < d; ++a) {
            const Register straight = r[a][i] - L::get(r[a] + j);
            apart[a] = straight - side_ * L::rounded(straight * (1 / side_));
        }
        return apart;
    }

    // Where the distances from i to the particles before it lie in the tables.
    void find_places(const Rows& r, size_t i) {
        constexpr Real nearest = Real(1e-12), last = PairTable::pieces;
        for (size_t j = 0; j < i; j += L::count) {
            Register square = Register{} + nearest;
            for (const Register component : separation(r, i, j)) square += component * component;
            const Register distance = root(square), far_out = last * root(distance * (2 / side_));
            const Register place = far_out < last ? far_out : Register{} + last + Real(0.5);
            const Register below = L::rounded(place - Real(0.5));
            L::put(scratch_[piece] + j, below * Real(PairTable::terms * PairTable::columns));
            L::put(scratch_[place_in_piece] + j, place - below);
            L::put(scratch_[per_distance] + j, 1 / distance);
        }
    }

    // One register holds every column of one pair. It keeps those that are needed later, and
    // returns the sums of all.
    [[gnu::always_inline]] Columns look_up(const Real* table, size_t i, size_t first, size_t end) {
        const size_t width = eta_.width;
        const Real *pieces = scratch_[piece], *places = scratch_[place_in_piece],
                   *inverse = scratch_[per_distance];
        constexpr size_t kept_columns = 4;
        Real* const kept[kept_columns] = {u_slope_[0], eta_[0], eta_slope_[0], eta_laplacian_[0]};
        Columns sums{};
        for (size_t j = first; j < end; ++j) {
            const Columns* c = reinterpret_cast<const Columns*>(table + int(pieces[j]));
            const Real t = places[j];
            const Columns values = (c[0] + t * (c[1] + t * (c[2] + t * c[3]))) * inverse[j];
            sums += values;
#pragma GCC unroll 4
            for (size_t n = 0; n < kept_columns; ++n)
                kept[n][i * width + j] = kept[n][j * width + i] = values[PairTable::u_slope + n];
        }
        return sums;
    }

    Counts counts_;
    size_t N_;
    Real side_;
    Rows tables_, scratch_;
    Rows u_slope_, eta_, eta_slope_, eta_laplacian_; // of each pair, and zero on the diagonal
};

} // namespace jellium
