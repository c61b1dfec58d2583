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
          pieces_(N_, N_), places_(N_, N_), inverses_(N_, N_), within_(N_),
          kept_(N_, kept_columns * round_up(N_, L::count)) {
        static_assert(PairTable::size_of_kind % L::count == 0);
        for (size_t j = 0; j < N_; ++j) quartet_places_.push_back(unsigned(L::place_of_quartet(j)));
        const In all = guide[PairTable::name];
        std::ranges::transform(all, tables_[0], [](double x) { return Real(x); });

        // Kinds of pair that have equal tables read the same one, which then stays in cache.
        const auto first_like = [&](size_t kind) {
            size_t first = 0;
            while (first < kind && !std::ranges::equal(row(all, first, tables_.width),
                                                       row(all, kind, tables_.width)))
                ++first;
            return first;
        };
        const std::array tables_of_kinds{first_like(0), first_like(1), first_like(2)};
        for (size_t species = 0; species < counts_.size(); ++species)
            for (size_t other = 0, j = 0; other < counts_.size(); j += counts_[other++])
                std::fill_n(table_starts_[species] + j, counts_[other],
                            Real(tables_of_kinds[pair_kind(species, other)] * tables_.width));
    }

    // Looks up every pair, and adds its near parts to what is `found`. It fills in any `flow` too.
    void add(const Rows& r, Evaluation& found, Rows& gradient, Flow* flow) {
        images_.rectangular ? add_in<false>(r, found, gradient, flow)
                            : add_in<true>(r, found, gradient, flow);
    }

    Neighbours neighbours; // if there is backflow

  private:
    template <bool skew> void add_in(const Rows& r, Evaluation& found, Rows& gradient, Flow* flow) {
        for (size_t species = 0, i = 0; species < counts_.size(); ++species)
            for (const size_t end = i + counts_[species]; i < end; ++i)
                find_places<skew>(r, i, species);

        std::fill_n(kept_[0], N_ * kept_.width, 0);
        for (size_t i = 0; i < N_; ++i) {
            const Columns sums = flow ? look_up<true>(i) : look_up<false>(i);
            found.potential += sums[int(PairTable::potential)];
            found.log_psi -= sums[int(PairTable::u)] / 2;
            found.laplacian -= sums[int(PairTable::u_laplacian)];
        }

        if (flow) flow->deformation = 0;
        for (size_t j = 0; j < N_; j += L::count)
            flow ? sum_over_partners<skew, true>(r, j, gradient, flow)
                 : sum_over_partners<skew, false>(r, j, gradient, flow);
    }

    // For one register of particles j: the gradient of u, and the backflow. With
    // M_ij = eta + eta' r r^T / r, A has -M_ij between two particles, and 1 + Sum_i M_ij on its
    // diagonal.
    template <bool skew, bool backflow>
    void sum_over_partners(const Rows& r, size_t j, Rows& gradient, Flow* flow) const {
        Register push[d] = {}, shift[d] = {}, laplacian[d] = {}, own[d][d] = {}, squares[d] = {};
        for (size_t i = 0; i < N_; ++i) {
            const auto apart = images_.template separation<skew>(r, i, j);
            const auto [u_slope, eta, eta_slope, eta_laplacian] =
                L::from_quartets(kept_[i] + j * kept_columns);
#pragma GCC unroll 3
            for (size_t a = 0; a < d; ++a) {
                push[a] += u_slope * apart[a];
                if constexpr (!backflow) continue;
                shift[a] -= eta * apart[a];
                laplacian[a] -= eta_laplacian * apart[a];
#pragma GCC unroll 3
                for (size_t b = 0; b <= a; ++b) {
                    const Register M =
                        eta_slope * apart[a] * apart[b] + (a == b ? eta : Register{});
                    own[a][b] += M;
                    squares[a] += (a == b ? M : 2 * M) * M;
                    L::put(flow->jacobian[i * Flow::elements + Flow::element(a, b)] + j, -M);
                }
            }
        }
        for (size_t a = 0; a < d; ++a) {
            L::put(gradient[a] + j, L::get(gradient[a] + j) + push[a] / 2);
            if constexpr (!backflow) continue;
            L::put(flow->shift[a] + j, shift[a]), L::put(flow->laplacian[a] + j, 2 * laplacian[a]);
            for (size_t b = 0; b <= a; ++b) {
                const Register M = own[a][b];
                squares[a] += (a == b ? M : 2 * M) * M;
                for (size_t i = j; i < std::min(j + L::count, N_); ++i)
                    flow->jacobian[i * Flow::elements + Flow::element(a, b)][i] =
                        M[i - j] + Real(a == b);
            }
            flow->deformation += L::total(squares[a]);
        }
    }

    typedef int Pieces __attribute__((vector_size(L::count * sizeof(int))));
    typedef Real Columns
        __attribute__((vector_size(PairTable::columns * sizeof(Real)), aligned(sizeof(Real))));

    // The last four columns of the tables are needed again, so each pair keeps them as a quartet.
    static constexpr size_t kept_columns = PairTable::columns - PairTable::u_slope;
    typedef Real Quartet
        __attribute__((vector_size(kept_columns * sizeof(Real)), aligned(sizeof(Real))));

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
            const Pieces piece =
                __builtin_convertvector(place < last ? start : Register{} - 1, Pieces);
            std::memcpy(pieces_[i] + j, &piece, sizeof piece);
            L::put(places_[i] + j, place - below);
            L::put(inverses_[i] + j, 1 / distance);
        }
    }

    // One register holds every column of one pair. It returns their sums over the neighbours.
    template <bool lists_neighbours> [[gnu::always_inline]] Columns look_up(size_t i) {
        const int* pieces = pieces_[i];
        const Real *places = places_[i], *inverses = inverses_[i], *tables = tables_[0];
        size_t count = 0;
        for (size_t j = 0; j < i; ++j) within_[count] = unsigned(j), count += pieces[j] >= 0;

        const size_t width = kept_.width;
        Real *const own_row = kept_[i], *const own_column = kept_[0] + L::place_of_quartet(i);
        Columns sums{};
        for (const size_t j : std::span(within_).first(count)) {
            const Columns* c = reinterpret_cast<const Columns*>(tables + pieces[j]);
            const Real t = places[j];
            const Columns values = (c[0] + t * (c[1] + t * (c[2] + t * c[3]))) * inverses[j];
            sums += values;
            const Quartet kept{values[4], values[5], values[6], values[7]};
            *reinterpret_cast<Quartet*>(own_row + quartet_places_[j]) = kept;
            *reinterpret_cast<Quartet*>(own_column + j * width) = kept;
        }
        if constexpr (lists_neighbours) neighbours.add(i, std::span(within_).first(count));
        return sums;
    }

    Counts counts_;
    size_t N_;
    NearestImages<Real, d> images_;
    Real per_radius_;
    Rows tables_;
    Rows table_starts_; // by species: where its table with each particle starts
    // For each pair: where its piece starts, its place within that piece, and 1 / r.
    typename L::template RowsOf<int> pieces_;
    Rows places_, inverses_;
    std::vector<unsigned> within_, quartet_places_;
    Rows kept_;
};

} // namespace jellium
