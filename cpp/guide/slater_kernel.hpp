// Evaluates the factor of `slater_factor`.
#pragma once

#include "guide/backflow_waves.hpp"
#include "guide/determinant.hpp"
#include "guide/local_energy.hpp"
#include "guide/sums.hpp"

namespace jellium {

template <class Real, size_t d> class SlaterKernel {
  public:
    using L = Lanes<Real>;
    using Rows = typename L::Rows;

    static bool is_in(const Guide& guide) {
        return !guide.orbitals.empty() || guide.has(BackflowArrays::lambda);
    }

    SlaterKernel(const Cell& cell, const Guide& guide)
        : counts_(cell.counts), N_(cell.particles), x_(d, N_), by_x_(x_), phase_by_x_(x_) {
        if (guide.has(BackflowArrays::lambda)) {
            lambda_ = Real(guide[BackflowArrays::lambda][0]);
            flow_.emplace(N_), panels_.emplace(counts_[0], N_);
        }
        if (guide.has(BackflowArrays::waves)) waves_.emplace(cell, guide);
        size_t first = 0;
        for (const auto& waves : guide.orbitals) {
            determinants_.emplace_back(cell, waves, first);
            first += waves.size();
        }
    }

    // The pass over the pairs must start this before each call of `add`, if the guide has it.
    Backflow<Real, d>* backflow() { return flow_ ? &*flow_ : nullptr; }

    // All but the Laplacian.
    void add(const Rows& r, GuideSums<Real, d>& found) {
        // 1. The determinants are functions of the quasiparticles' x.
        if (waves_) waves_->add(r, *flow_);
        each_register([&](size_t a, size_t j) {
            L::put(x_[a] + j,
                   L::get(r[a] + j) + (flow_ ? L::get(flow_->shift[a] + j) : Register{}));
            L::put(by_x_[a] + j, Register{}), L::put(phase_by_x_[a] + j, Register{});
        });
        for (auto& determinant : determinants_)
            found.log_psi += determinant.evaluate(x_, by_x_, phase_by_x_);
        each_register([&](size_t a, size_t j) {
            L::add(found.gradient[a] + j, L::get(by_x_[a] + j));
            L::add(found.phase_gradient[a] + j, L::get(phase_by_x_[a] + j));
        });
        if (!flow_) return;

        // 2. The three-body factor is a function of the shifts. With it, the derivatives by x
        // become those by the shifts, and the strain turns them into derivatives by r.
        Register squares{};
        each_register([&](size_t a, size_t j) {
            const Register shift = L::get(flow_->shift[a] + j);
            L::add(by_x_[a] + j, -2 * lambda_ * shift), squares += shift * shift;
        });
        squares_of_shifts_ = L::total(squares);
        found.log_psi -= lambda_ * squares_of_shifts_;
        for (size_t j = 0; j < N_; j += L::count) add_through_strain(j, found);
        if (waves_)
            waves_->add_products({&by_x_, &phase_by_x_}, {&found.gradient, &found.phase_gradient});
    }

    // Of the logarithm, after `add`.
    std::complex<double> laplacian() {
        std::complex<double> found = 0;
        if (!flow_) {
            for (const auto& determinant : determinants_) found += determinant.plain_laplacian();
            return found;
        }
        Register real{}, phase{};
        each_register([&](size_t a, size_t j) {
            const Register of_shift = L::get(flow_->laplacian[a] + j);
            real += of_shift * L::get(by_x_[a] + j), phase += of_shift * L::get(phase_by_x_[a] + j);
        });
        found = {L::total(real), L::total(phase)};
        for (size_t s = 0, first = 0; s < counts_.size(); first += counts_[s++]) {
            fill_panels(s, first);
            found -= 2 * lambda_ * squares_of_strain(counts_[s]);
            if (determinants_.empty()) continue;
            for (size_t j = 0; j < counts_[s]; ++j) // the Jacobian is 1 plus the strain
                for (size_t a = 0; a < d; ++a)
                    panels_->block(j, first + j)[Flow::element(a, a) * L::count] += 1;
            found += determinants_[s].curvature(*panels_);
        }
        return found;
    }

    // After `add`.
    Shifts shifts() const {
        if (!flow_) return {};
        return {as_positions<Real, d>(by_x_, N_), as_positions<Real, d>(phase_by_x_, N_),
                squares_of_shifts_};
    }

  private:
    using Register = typename L::Register;
    using Flow = Backflow<Real, d>;

    template <class Body> void each_register(Body body) {
        for (size_t a = 0; a < d; ++a)
            for (size_t j = 0; j < N_; j += L::count) body(a, j);
    }

    // For one register of particles, and without the part of low rank.
    void add_through_strain(size_t j, GuideSums<Real, d>& found) const {
        Register real[d] = {}, phase[d] = {};
#pragma GCC unroll 9
        for (size_t n = 0; n < d * d; ++n) {
            const size_t a = n % d, b = n / d;
            const Register own = L::get(flow_->own_strain[Flow::element(a, b)] + j);
            real[a] += own * L::get(by_x_[b] + j), phase[a] += own * L::get(phase_by_x_[b] + j);
        }
        for (size_t i = 0; i < N_; ++i) {
#pragma GCC unroll 9
            for (size_t n = 0; n < d * d; ++n) {
                const size_t a = n % d, b = n / d;
                const Register M =
                    L::get(flow_->strain[i * Flow::elements + Flow::element(a, b)] + j);
                real[a] += by_x_[b][i] * M, phase[a] += phase_by_x_[b][i] * M;
            }
        }
        for (size_t a = 0; a < d; ++a)
            L::add(found.gradient[a] + j, real[a]), L::add(found.phase_gradient[a] + j, phase[a]);
    }

    // With the whole strain. The lanes past the last of the species get zeros.
    void fill_panels(size_t species, size_t first) {
        const size_t count = counts_[species];
        for (size_t j = 0; j < count; j += L::count) {
            const auto is_own = L::numbers(j) < Real(int(count));
            Real* const panel = panels_->block(j, 0);
            for (size_t row = 0; row < N_ * Flow::elements; ++row)
                L::put(panel + row * L::count,
                       is_own ? L::get(flow_->strain[row] + first + j) : Register{});
        }
        for (size_t j = 0; j < count; ++j)
            for (size_t e = 0; e < Flow::elements; ++e)
                panels_->block(j, first + j)[e * L::count] = flow_->own_strain[e][first + j];
        if (waves_) waves_->add_blocks(species, *panels_);
    }

    Real squares_of_strain(size_t count) const {
        Register squares[Flow::elements] = {}, total{};
        for (size_t j = 0; j < count; j += L::count) {
            const Real* block = panels_->first_block(j);
            for (size_t m = 0; m < N_; ++m, block += Panels<Real, d>::numbers_per_block)
#pragma GCC unroll 6
                for (size_t e = 0; e < Flow::elements; ++e)
                    squares[e] += L::get(block + e * L::count) * L::get(block + e * L::count);
        }
        for (size_t n = 0; n < d * d; ++n) total += squares[Flow::element(n / d, n % d)];
        return L::total(total);
    }

    Counts counts_;
    size_t N_;
    Real lambda_ = 0, squares_of_shifts_ = 0;
    std::optional<Flow> flow_;
    std::optional<BackflowWaves<Real, d>> waves_;
    std::optional<Panels<Real, d>> panels_;
    std::vector<Determinant<Real, d>> determinants_;
    Rows x_, by_x_, phase_by_x_; // a row for each axis
};

} // namespace jellium
