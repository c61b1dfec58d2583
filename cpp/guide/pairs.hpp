// The sums over pairs of particles: the near parts of v and of u, and the backflow.
#pragma once

#include "guide/geometry.hpp"
#include "guide/local_energy.hpp"
#include "guide/tables.hpp"

namespace jellium {

// For each particle, itself and the others that lie within the cell's radius. In space that is only
// half of them.
class Neighbours {
  public:
    explicit Neighbours(size_t N) : counts_(N), lists_(N * N) {}

    // The particles are added in order, each with its neighbours among those before it.
    void add(size_t i, std::span<const unsigned> earlier) {
        const size_t N = counts_.size();
        std::ranges::copy(earlier, &lists_[i * N]);
        lists_[i * N + earlier.size()] = unsigned(i);
        counts_[i] = earlier.size() + 1;
        for (const size_t j : earlier) lists_[j * N + counts_[j]++] = unsigned(i);
    }
    std::span<const unsigned> operator[](size_t i) const {
        return {&lists_[i * counts_.size()], counts_[i]};
    }

  private:
    std::vector<size_t> counts_;
    std::vector<unsigned> lists_;
};

// The quasiparticles' coordinates x, with their derivatives by the particles' r.
template <class Real, size_t d> struct Backflow {
    using Rows = typename Lanes<Real>::Rows;

    // A symmetric d x d block has so many elements, and that of the axes a and b has this place.
    static constexpr size_t elements = d * (d + 1) / 2;
    static constexpr size_t element(size_t a, size_t b) {
        return a < b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b;
    }

    Backflow(size_t N, const Neighbours& lists)
        : shift(d, N), laplacian(d, N), jacobian(elements * N, N), neighbours(lists) {}

    // A row for each axis: x - r, and Sum_j del_j^2 x.
    Rows shift, laplacian;
    // A = dx/dr is symmetric, and so is its block between any two particles i and j. Each i has a
    // row for each element of those blocks.
    Rows jacobian;
    const Neighbours& neighbours; // the j whose blocks are not zero
    double deformation = 0;       // Tr (A - 1)^2
};

template <class Real, size_t d> class Pairs {
  public:
    using L = Lanes<Real>;
    using Rows = typename L::Rows;
    using Register = typename L::Register;

    using Flow = Backflow<Real, d>;

    Pairs(const Cell& cell, const Guide& guide)
        : neighbours(cell.particles), counts_(cell.counts), N_(cell.particles), images_(cell.frame),
          per_radius_(Real(1 / cell.lattice.radius)),
          tables_(pair_kinds.size(), PairTable::size_of_kind), table_starts_(counts_.size(), N_),
          scratch_(3, N_), within_(N_), kept_(N_, kept_columns * round_up(N_, L::count)) {
        static_assert(PairTable::size_of_kind % L::count == 0);
        std::ranges::transform(guide[PairTable::name], tables_[0],
                               [](double x) { return Real(x); });
        for (size_t species = 0; species < counts_.size(); ++species)
            for (size_t other = 0, j = 0; other < counts_.size(); j += counts_[other++])
                std::fill_n(table_starts_[species] + j, counts_[other],
                            Real(pair_kind(species, other) * tables_.width));
    }

    // Looks up every pair, and adds its near parts to what is `found`.
    void add(const Rows& r, Evaluation& found, Rows& gradient) {
        images_.rectangular ? add_in<false>(r, found, gradient) : add_in<true>(r, found, gradient);
    }
    // After `add`.
    void find_backflow(const Rows& r, Flow& flow) const {
        images_.rectangular ? find_backflow_in<false>(r, flow) : find_backflow_in<true>(r, flow);
    }

    Neighbours neighbours;

  private:
    template <bool skew> void add_in(const Rows& r, Evaluation& found, Rows& gradient) {
        std::fill_n(kept_[0], N_ * kept_.width, 0);
        for (size_t species = 0, i = 0; species < counts_.size(); ++species)
            for (const size_t end = i + counts_[species]; i < end; ++i) {
                find_places<skew>(r, i, species);
                const Columns sums = look_up(i);
                found.potential += sums[int(PairTable::potential)];
                found.log_psi -= sums[int(PairTable::u)] / 2;
                found.laplacian -= sums[int(PairTable::u_laplacian)];
            }
        for (size_t i = 0; i < N_; ++i) // each pair pushes j away from i
            for (size_t j = 0; j < N_; j += L::count) {
                const auto apart = images_.template separation<skew>(r, i, j);
                const Register half_slope = Real(0.5) * kept(PairTable::u_slope, i, j);
                for (size_t a = 0; a < d; ++a)
                    L::put(gradient[a] + j, L::get(gradient[a] + j) + half_slope * apart[a]);
            }
    }

    // With M_ij = eta + eta' r r^T / r, A has -M_ij between two particles, and
    // 1 + Sum_j M_ij on its diagonal.
    template <bool skew> void find_backflow_in(const Rows& r, Flow& flow) const {
        flow.deformation = 0;
        for (size_t i = 0; i < N_; ++i) {
            Register shift[d] = {}, laplacian[d] = {}, own[d][d] = {}, squares{};
            for (size_t j = 0; j < N_; j += L::count) {
                const auto apart = images_.template separation<skew>(r, i, j);
                const Register eta = kept(PairTable::eta, i, j),
                               slope = kept(PairTable::eta_slope, i, j);
#pragma GCC unroll 3
                for (size_t a = 0; a < d; ++a) {
                    shift[a] += eta * apart[a];
                    laplacian[a] += kept(PairTable::eta_laplacian, i, j) * apart[a];
#pragma GCC unroll 3
                    for (size_t b = 0; b <= a; ++b) {
                        const Register M =
                            slope * apart[a] * apart[b] + (a == b ? eta : Register{});
                        own[a][b] += M;
                        squares += (a == b ? M : 2 * M) * M;
                        L::put(flow.jacobian[i * Flow::elements + Flow::element(a, b)] + j, -M);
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
                    flow.jacobian[i * Flow::elements + Flow::element(a, b)][i] = M + Real(a == b);
                }
            }
            flow.deformation += deformation;
        }
    }

    typedef Real Columns
        __attribute__((vector_size(PairTable::columns * sizeof(Real)), aligned(sizeof(Real))));
    enum Scratch { piece, place_in_piece, per_distance };

    // The last columns of the tables are needed again, for each pair. A row has a register of each
    // in turn.
    static constexpr size_t kept_columns = PairTable::columns - PairTable::u_slope;
    Register kept(PairTable::Column column, size_t i, size_t j) const {
        return L::get(kept_[i] + j * kept_columns + (column - PairTable::u_slope) * L::count);
    }
    static size_t place_in_row(size_t j) {
        return (j - j % L::count) * kept_columns + j % L::count;
    }

    // Where the distances from i to the particles before it lie in the tables. The piece of one
    // that lies outside is negative.
    template <bool skew> void find_places(const Rows& r, size_t i, size_t species) {
        constexpr Real nearest = Real(1e-12), last = PairTable::pieces;
        for (size_t j = 0; j < i; j += L::count) {
            Register square = Register{} + nearest;
            for (const Register component : images_.template separation<skew>(r, i, j))
                square += component * component;
            const Register distance = root(square), place = last * root(distance * per_radius_);
            const Register below = rounded<Real>(place - Real(0.5));
            const Register start = L::get(table_starts_[species] + j) +
                                   below * Real(PairTable::terms * PairTable::columns);
            L::put(scratch_[piece] + j, place < last ? start : Register{} - 1);
            L::put(scratch_[place_in_piece] + j, place - below);
            L::put(scratch_[per_distance] + j, 1 / distance);
        }
    }

    // One register holds every column of one pair. It returns their sums over the neighbours.
    [[gnu::always_inline]] Columns look_up(size_t i) {
        const Real *pieces = scratch_[piece], *places = scratch_[place_in_piece],
                   *inverse = scratch_[per_distance], *tables = tables_[0];
        size_t count = 0;
        for (size_t j = 0; j < i; ++j) within_[count] = unsigned(j), count += pieces[j] >= 0;

        const size_t width = kept_.width;
        Real* const kept = kept_[0];
        Columns sums{};
        for (const size_t j : std::span(within_).first(count)) {
            const Columns* c = reinterpret_cast<const Columns*>(tables + int(pieces[j]));
            const Real t = places[j];
            const Columns values = (c[0] + t * (c[1] + t * (c[2] + t * c[3]))) * inverse[j];
            sums += values;
            Real *own = kept + i * width + place_in_row(j),
                 *other = kept + j * width + place_in_row(i);
#pragma GCC unroll 4
            for (size_t n = 0; n < kept_columns; ++n)
                own[n * L::count] = other[n * L::count] = values[PairTable::u_slope + n];
        }
        neighbours.add(i, std::span(within_).first(count));
        return sums;
    }

    Counts counts_;
    size_t N_;
    NearestImages<Real, d> images_;
    Real per_radius_;
    Rows tables_;
    Rows table_starts_; // by species: where its table with each particle starts
    Rows scratch_;
    std::vector<unsigned> within_;
    Rows kept_;
};

} // namespace jellium
