#include "structure_fit/pair_counts.hpp"

#include "guide/geometry.hpp"

namespace jellium {
namespace {

// In Wigner-Seitz radii and their inverse. The waves pass the first peak of S, beyond which the
// pairs say all that there is to know.
constexpr double widest_bin = 0.08, highest_wave = 5;
constexpr double same_shell = 1e-9;

template <size_t d> class Counter {
  public:
    explicit Counter(const PairCounts& layout)
        : layout_(layout), N_(layout.cell.particles),
          first_(layout.pairings > 1 ? layout.cell.counts[0] : N_), images_(layout.cell.frame),
          integers_(integers_of(layout.cell.frame, layout.waves)),
          axes_(layout.cell.frame, N_, integers_), r_(d, N_), bins_(1, N_) {}

    void operator()(const Walker& walker, double weight, Out sums) {
        wrap_positions<float, d>(layout_.cell.frame, walker.positions, r_);
        add_pairs(weight / double(N_), sums);
        add_waves(weight, sums);
    }

  private:
    using L = Lanes<float>;
    using Register = L::Register;

    void add_pairs(double weight, Out sums) {
        for (size_t i = 1; i < N_; ++i) {
            for (size_t j = 0; j < i; j += L::count) {
                Register square = Register{} + 1e-12f;
                for (const Register component : images_.rectangular
                                                    ? images_.template separation<false>(r_, i, j)
                                                    : images_.template separation<true>(r_, i, j))
                    square += component * component;
                L::put(bins_[0] + j, root(square) * float(1 / layout_.bin_width));
            }
            for (size_t j = 0; j < i; ++j)
                if (const auto bin = size_t(int(bins_[0][j])); bin < layout_.bins)
                    sums[layout_.place_of_bin(pairing_of(i >= first_, j >= first_), bin)] += weight;
        }
    }

    void add_waves(double weight, Out sums) {
        axes_.update(r_, 0, N_);
        const double n_first = double(first_), n_other = double(N_ - first_);
        for (size_t shell = 0, g = 0; shell < layout_.shells.size(); ++shell) {
            const double count = layout_.shells.weights[shell];
            float first = 0, between = 0, other = 0;
            for (const size_t end = g + size_t(count); g < end; ++g) {
                const auto [a, b, c, e] = densities(g);
                first += a * a + b * b, between += a * c + b * e, other += c * c + e * e;
            }
            const auto add = [&](size_t pairing, double total, double particles) {
                sums[layout_.place_of_shell(pairing, shell)] +=
                    weight * total / (count * particles);
            };
            add(pairing_of(0, 0), first, n_first);
            if (layout_.pairings == 1) continue;
            add(pairing_of(0, 1), between, std::sqrt(n_first * n_other));
            add(pairing_of(1, 1), other, n_other);
        }
    }

    // The real and imaginary parts of rho_G, for the first species and then for the other.
    std::array<float, 4> densities(size_t g) const {
        std::array<Register, 4> sums{};
        for (size_t j = 0; j < N_; j += L::count) {
            const auto wave = axes_.product(integers_[g], j);
            const Register zero{}, in_first = L::numbers(j) < float(int(first_)) ? zero + 1 : zero;
            sums[0] += in_first * wave.re, sums[2] += (1 - in_first) * wave.re;
            sums[1] += in_first * wave.im, sums[3] += (1 - in_first) * wave.im;
        }
        return L::totals(sums);
    }

    const PairCounts& layout_;
    size_t N_, first_; // the particles in all, and in the first species
    NearestImages<float, d> images_;
    std::vector<std::array<int, 3>> integers_;
    AxisWaves<float, d> axes_;
    L::Rows r_, bins_;
};

} // namespace

PairCounts::PairCounts(const Cell& of, bool by_spin)
    : cell(of), pairings(by_spin ? spin_pairings : 1),
      bins(size_t(std::ceil(cell.lattice.radius / widest_bin))),
      bin_width(cell.lattice.radius / double(bins)),
      waves(cell.lattice.waves_within(std::max(highest_wave, cell.wavenumbers[0] * 1.01))) {
    for (const Vector G : waves) {
        if (shells.size() == 0 || length(G) > shells.nodes.back() + same_shell)
            shells.append({Field{length(G)}, Field{0.0}});
        ++shells.weights.back();
    }
}

Observable::Measure PairCounts::make_measure() const {
    if (cell.dimension == 2) return Counter<2>(*this);
    return Counter<3>(*this);
}

// Each two filled waves that differ by a G take that G's share out of S.
Field PairCounts::ideal_structure(const std::vector<Vector>& filled) const {
    Field S(shells.size(), 1.0);
    for (size_t m = 0; m < filled.size(); ++m)
        for (size_t n = 0; n < m; ++n) {
            const double G = length(filled[m] - filled[n]);
            const auto shell = size_t(std::ranges::lower_bound(shells.nodes, G - 2 * same_shell) -
                                      shells.nodes.begin());
            if (shell < S.size()) S[shell] -= 1 / (shells.weights[shell] * double(filled.size()));
        }
    return S;
}

} // namespace jellium
