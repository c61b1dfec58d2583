#include "guide/local_energy.hpp"

#include "guide/crystal_kernel.hpp"
#include "guide/long_waves.hpp"
#include "guide/slater_kernel.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// Each factor adds its logarithm, its gradient and its Laplacian. The passes over the pairs and the
// waves do that for the Jastrow factor, and give the potential too.
template <class Real, size_t d> class GuideKernel final : public LocalEnergy {
  public:
    GuideKernel(const Cell& cell, const Guide& guide)
        : N_(cell.particles), constant_(cell.constant), frame_(cell.frame),
          work_(size_t(
              operations_per_evaluation(cell.lattice, cell.counts, !guide.orbitals.empty()) / 100)),
          r_(d, N_), gradient_(r_) {
        if (guide.has(PairTable::name)) pairs_.emplace(cell, guide);
        if (guide.has(WaveTable::name)) long_waves_.emplace(cell, guide);
        if (SlaterKernel<Real, d>::is_in(guide))
            slater_.emplace(cell, guide, pairs_.value().neighbours);
        if (CrystalKernel<Real, d>::is_in(guide)) crystal_.emplace(cell, guide);
    }

    Evaluation operator()(In positions) override {
        checkpoint(work_);
        wrap_positions<Real, d>(frame_, positions, r_);
        std::fill_n(gradient_[0], d * gradient_.width, 0);
        Evaluation found{.log_psi = 0,
                         .gradient = Field(d * N_),
                         .laplacian = 0,
                         .phase_gradient = 0,
                         .potential = constant_};
        if (pairs_) pairs_->add(r_, found, gradient_, slater_ ? slater_->backflow() : nullptr);
        if (long_waves_) long_waves_->add(r_, found, gradient_);
        if (slater_) slater_->add(r_, found, gradient_);
        if (crystal_) crystal_->add(positions, found, gradient_);
        for (size_t a = 0; a < d; ++a) std::copy_n(gradient_[a], N_, &found.gradient[a * N_]);
        return found;
    }

    size_t particles() const override { return N_; }

  private:
    size_t N_;
    double constant_;
    Frame frame_;
    size_t work_;
    typename Lanes<Real>::Rows r_, gradient_; // a row for each axis
    std::optional<Pairs<Real, d>> pairs_;
    std::optional<LongWaves<Real, d>> long_waves_;
    std::optional<SlaterKernel<Real, d>> slater_;
    std::optional<CrystalKernel<Real, d>> crystal_;
};

template <class Real> std::unique_ptr<LocalEnergy> kernel_in(const Cell& cell, const Guide& guide) {
    if (cell.dimension == 2) return std::make_unique<GuideKernel<Real, 2>>(cell, guide);
    return std::make_unique<GuideKernel<Real, 3>>(cell, guide);
}

} // namespace

double Evaluation::local_energy() const {
    return potential - laplacian - dot(gradient, gradient) + phase_gradient;
}

std::unique_ptr<LocalEnergy> LocalEnergy::make(const Cell& cell, const Guide& guide,
                                               Precision precision) {
    return (precision == Precision::single ? kernel_in<float> : kernel_in<double>)(cell, guide);
}

// Those that the equations need, with no padding: the pairs, the waves of the density, and for each
// species the elimination and half of its block of A A^T. Only neighbours add to that block.
double operations_per_evaluation(const Lattice& lattice, const Counts& counts, bool determinants) {
    const double d = lattice.space.dimension, N = double(total(counts));
    const double neighbours = N * pi / (2 * d);
    double operations = (30 + 8 * d * d) * N * N + 14 * fewest_waves(lattice) * N;
    for (const size_t count : determinants ? counts : Counts()) {
        const double n = double(count);
        operations += (8 * d + 8.0 / 3) * n * n * n + square(d * n) * d * neighbours;
    }
    return operations;
}

} // namespace jellium
