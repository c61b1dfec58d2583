#include "guide/snapshot.hpp"

#include "guide/geometry.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// G . v_i for each wave. The waves have a row for each axis.
void project(In waves, In vectors, size_t i, Out products) {
    const size_t count = products.size(), d = waves.size() / count, N = vectors.size() / d;
    std::ranges::fill(products, 0);
    for (size_t a = 0; a < d; ++a) add_multiple(products, vectors[a * N + i], row(waves, a, count));
}

} // namespace

Snapshot::Snapshot(const Cell& its_cell, size_t waves, In its_positions, Shifts its_shifts)
    : cell(its_cell), positions(its_positions), shifts(std::move(its_shifts)), waves_(waves),
      cos_(cell.particles * waves), sin_(cos_.size()),
      density_cos_(cell.counts.size() * waves, 0.0), density_sin_(density_cos_) {
    for (size_t s = 0; s < cell.counts.size(); ++s)
        species_.insert(species_.end(), cell.counts[s], s);
    cell.dimension == 2 ? find_near_pairs<2>() : find_near_pairs<3>();

    G_ = tabulate(cell.dimension * waves,
                  [&](size_t n) { return cell.waves[n % waves][n / waves]; });
    Field angles(cos_.size());
    for (size_t i = 0; i < cell.particles; ++i) project(G_, positions, i, row(angles, i, waves));
    each(angles.size(), [&](size_t n) {
        const auto phase = phase_of(angles[n] * (0.5 / pi));
        cos_[n] = phase.cos, sin_[n] = phase.sin;
    });
    for (size_t i = 0; i < cell.particles; ++i) {
        add_multiple(row(density_cos_, species_[i], waves), 1, row(cos_, i, waves));
        add_multiple(row(density_sin_, species_[i], waves), 1, row(sin_, i, waves));
    }
}

template <size_t d> void Snapshot::find_near_pairs() {
    using L = Lanes<double>;
    const size_t N = cell.particles;
    const NearestImages<double, d> images(cell.frame);
    L::Rows r(d, N), apart(d, N), distances(1, N);
    wrap_positions<double, d>(cell.frame, positions, r);
    for (const PairKind kind : pair_kinds_in(cell))
        near_pairs[kind].pairs.reserve(N * N / 2), near_pairs[kind].distances.reserve(N * N / 2);

    std::vector<size_t> within(N);
    for (size_t i = 1; i < N; ++i) {
        for (size_t j = 0; j < i; j += L::count) {
            const auto own = images.template separation<true>(r, i, j);
            L::Register squared{};
            for (size_t a = 0; a < d; ++a) L::put(apart[a] + j, own[a]), squared += own[a] * own[a];
            L::put(distances[0] + j, root(squared + 1e-300));
        }
        size_t count = 0;
        for (size_t j = 0; j < i; ++j)
            within[count] = j, count += distances[0][j] < cell.lattice.radius;
        for (const size_t j : std::span(within).first(count)) {
            NearPairs& of_kind = near_pairs[pair_kind(cell.counts, species_[i], species_[j])];
            of_kind.pairs.push_back(
                {i, j, {apart[0][j], apart[1][j], d > 2 ? apart[d - 1][j] : 0}});
            of_kind.distances.push_back(distances[0][j]);
        }
    }
}

template <class Visit> void Snapshot::each_with_partners(PairKind kind, Visit visit) const {
    for (size_t s = 0, first = 0; s < cell.counts.size(); first += cell.counts[s++]) {
        Field cos(waves_, 0.0), sin(waves_, 0.0);
        for (size_t other = 0; other < cell.counts.size(); ++other) {
            if (pair_kind(cell.counts, s, other) != kind) continue;
            add_multiple(cos, 1, row(density_cos_, other, waves_));
            add_multiple(sin, 1, row(density_sin_, other, waves_));
        }
        for (size_t i = first; i < first + cell.counts[s]; ++i) visit(i, cos, sin);
    }
}

Field Snapshot::cosines(PairKind kind) const {
    Field sums(waves_, 0.0);
    each_with_partners(kind, [&](size_t i, In cos, In sin) {
        const In own_cos = row(cos_, i, waves_), own_sin = row(sin_, i, waves_);
        each(waves_, [&](size_t g) { sums[g] += own_cos[g] * cos[g] + own_sin[g] * sin[g]; });
    });
    return sums;
}

Field Snapshot::sines(PairKind kind, In vectors) const {
    Field sums(waves_, 0.0), along(waves_);
    each_with_partners(kind, [&](size_t i, In cos, In sin) {
        const In own_cos = row(cos_, i, waves_), own_sin = row(sin_, i, waves_);
        project(G_, vectors, i, along);
        each(waves_,
             [&](size_t g) { sums[g] += along[g] * (own_sin[g] * cos[g] - own_cos[g] * sin[g]); });
    });
    return sums;
}

} // namespace jellium
