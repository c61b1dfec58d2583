#include "guide/slater_factor.hpp"

#include "guide/shapes.hpp"
#include "guide/snapshot.hpp"
#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

constexpr double narrowest_eta = 0.55;
constexpr size_t gaussians_in_eta = 4;
constexpr double scale_of_eta = 0.5, scale_of_waves = 1, scale_of_lambda = 4;
// Bosons have no determinant, so eta acts only through lambda, and neither can start from zero.
constexpr double boson_eta = 0.05, boson_lambda = -1;

// The shifts are linear in the parameters of the backflow. So the derivative by one of them is the
// shift that its shape makes, times the derivative by that shift.
class BackflowShapes {
  public:
    explicit BackflowShapes(const Cell& cell)
        : cell_(cell), kinds_(pair_kinds_in(cell)),
          gaussians_(cell, narrowest_eta, gaussians_in_eta) {
        if (cell.gas.fermions()) shells_ = FirstShells(cell).shells;
    }

    std::vector<GuideParameter> parameters() const {
        const bool fermions = cell_.gas.fermions();
        const Tabulator tabulator(cell_);
        std::vector<GuideParameter> all;
        for (const PairKind kind : kinds_) {
            const char* pairs = pair_kind_names[kind];
            for (size_t n = 0; n < gaussians_.widths.size(); ++n) {
                all.push_back(
                    {.name = formatted("eta of %s pairs, width %.2f", pairs, gaussians_.widths[n]),
                     .shape = {},
                     .scale = scale_of_eta,
                     .start = fermions ? 0 : boson_eta});
                tabulator.set_backflow(all.back().shape, kind, gaussians_.function(n));
            }
            for (size_t n = 0; n < shells_.size(); ++n)
                all.push_back({.name = formatted("backflow of %s pairs, shell %zu", pairs, n + 1),
                               .shape = shape_of(shells_[n], kind),
                               .scale = scale_of_waves});
        }
        all.push_back({.name = "lambda",
                       .shape = {{{BackflowArrays::lambda, Field{1.0}}}},
                       .scale = scale_of_lambda,
                       .start = fermions ? 0 : boson_lambda});
        return all;
    }

    void differentiate(const Snapshot& snapshot, Derivatives& found) const {
        const Shifts& shifts = snapshot.shifts;
        for (const PairKind kind : kinds_) {
            const Snapshot::NearPairs& nearby = snapshot.near_pairs[kind];
            const Field of_size = stretches(nearby, shifts.size_slopes),
                        of_phase = stretches(nearby, shifts.phase_slopes);
            for (size_t n = 0; n < gaussians_.widths.size(); ++n) {
                const Field eta = gaussians_.at(n, nearby.distances);
                found.of_log.emplace_back(dot(eta, of_size), dot(eta, of_phase));
            }
            if (shells_.empty()) continue;
            const Field size_by_wave = by_wave(snapshot, kind, shifts.size_slopes),
                        phase_by_wave = by_wave(snapshot, kind, shifts.phase_slopes);
            for (const FirstShells::Shell shell : shells_)
                found.of_log.emplace_back(shell.total_of(size_by_wave),
                                          shell.total_of(phase_by_wave));
        }
        found.of_log.push_back(-shifts.sum_of_squares);
    }

  private:
    // Backflow is a dipole's at long range, so c falls as 1 / G^2.
    double unit_of_c(size_t wave) const {
        return 1 / (double(cell_.particles) * square(cell_.wavenumbers[wave]));
    }

    Guide shape_of(FirstShells::Shell shell, PairKind kind) const {
        const size_t width = shells_.back().last;
        Guide shape;
        const Out c = shape.array(BackflowArrays::waves, pair_kinds.size() * width);
        for (size_t g = shell.first; g < shell.last; ++g) c[kind * width + g] = unit_of_c(g);
        return shape;
    }

    // For each pair, r_ij . (slope_i - slope_j).
    Field stretches(const Snapshot::NearPairs& nearby, In slopes) const {
        const size_t N = cell_.particles;
        return tabulate(nearby.pairs.size(), [&](size_t n) {
            const auto& [i, j, apart] = nearby.pairs[n];
            double total = 0;
            for (size_t a = 0; a < cell_.dimension; ++a)
                total += apart[a] * (slopes[a * N + i] - slopes[a * N + j]);
            return total;
        });
    }

    Field by_wave(const Snapshot& snapshot, PairKind kind, In slopes) const {
        const Field sines = snapshot.sines(kind, slopes);
        return tabulate(sines.size(), [&](size_t g) { return unit_of_c(g) * sines[g]; });
    }

    const Cell& cell_;
    std::vector<PairKind> kinds_;
    Gaussians gaussians_;
    std::vector<FirstShells::Shell> shells_;
};

} // namespace

Factor slater_factor(const Cell& cell, bool backflow) {
    Factor factor{.needs_orbitals = cell.gas.fermions()};
    if (!backflow) return factor;

    const BackflowShapes shapes(cell);
    factor.parameters = shapes.parameters();
    factor.differentiate = [shapes](const Snapshot& snapshot, In, Derivatives& found) {
        shapes.differentiate(snapshot, found);
    };
    return factor;
}

} // namespace jellium
