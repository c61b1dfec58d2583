// Evaluates the factor of `slater_factor`.
#pragma once

#include "guide/determinant.hpp"
#include "guide/slater_factor.hpp"

namespace jellium {

template <class Real, size_t d> class SlaterKernel {
  public:
    using L = Lanes<Real>;
    using Rows = typename L::Rows;

    static bool is_in(const Guide& guide) {
        return !guide.orbitals.empty() || guide.has(three_body_array);
    }

    SlaterKernel(const Cell& cell, const Guide& guide, const Neighbours& neighbours)
        : N_(cell.particles), x_(d, N_), by_x_(x_), phase_by_x_(x_) {
        if (guide.has(three_body_array)) {
            lambda_ = Real(guide[three_body_array][0]);
            flow_.emplace(N_, neighbours);
        }
        size_t first = 0;
        for (const auto& waves : guide.orbitals) {
            determinants_.emplace_back(cell, waves, first);
            first += waves.size();
        }
    }

    // The pass over the pairs must fill this in before each call of `add`, if the guide has it.
    Backflow<Real, d>* backflow() { return flow_ ? &*flow_ : nullptr; }

    void add(const Rows& r, Evaluation& found, Rows& gradient) {
        // 1. The determinants are functions of the quasiparticles' x.
        each_register([&](size_t a, size_t j) {
            L::put(x_[a] + j,
                   L::get(r[a] + j) + (flow_ ? L::get(flow_->shift[a] + j) : Register{}));
            L::put(by_x_[a] + j, Register{}), L::put(phase_by_x_[a] + j, Register{});
        });
        for (auto& determinant : determinants_) {
            const auto [log_size, curvature] =
                determinant.evaluate(x_, backflow(), by_x_, phase_by_x_);
            found.log_psi += log_size, found.laplacian += curvature;
        }

        // 2. Their derivatives by x become derivatives by r.
        if (flow_) add_backflow(found, gradient);
        Register phase_squares{};
        each_register([&](size_t a, size_t j) {
            const auto [real, phase] =
                flow_ ? through_jacobian(a, j)
                      : Slopes{L::get(by_x_[a] + j), L::get(phase_by_x_[a] + j)};
            L::put(gradient[a] + j, L::get(gradient[a] + j) + real);
            phase_squares += phase * phase;
        });
        found.phase_gradient = L::total(phase_squares);
    }

  private:
    using Register = typename L::Register;
    using Flow = Backflow<Real, d>;
    struct Slopes {
        Register real, phase;
    };

    template <class Body> void each_register(Body body) {
        for (size_t a = 0; a < d; ++a)
            for (size_t j = 0; j < N_; j += L::count) body(a, j);
    }

    // The terms in del^2 x, and the three-body factor, which is a function of x - r. Its gradient
    // is -2 lambda (A - 1)(x - r), so the part with A joins the gradient of the determinants.
    void add_backflow(Evaluation& found, Rows& gradient) {
        Register squares{}, laplacian{};
        each_register([&](size_t a, size_t j) {
            const Register shift = L::get(flow_->shift[a] + j), pull = 2 * lambda_ * shift;
            const Register by_x = L::get(by_x_[a] + j) - pull;
            L::put(by_x_[a] + j, by_x);
            L::put(gradient[a] + j, L::get(gradient[a] + j) + pull);
            squares += shift * shift;
            laplacian += by_x * L::get(flow_->laplacian[a] + j);
        });
        found.log_psi -= lambda_ * L::total(squares);
        found.laplacian += L::total(laplacian) - 2 * lambda_ * flow_->deformation;
    }

    Slopes through_jacobian(size_t axis, size_t j) const {
        Slopes sums[d] = {};
        for (size_t i = 0; i < N_; ++i) {
#pragma GCC unroll 3
            for (size_t b = 0; b < d; ++b) {
                const Register A =
                    L::get(flow_->jacobian[i * Flow::elements + Flow::element(axis, b)] + j);
                sums[b].real += by_x_[b][i] * A, sums[b].phase += phase_by_x_[b][i] * A;
            }
        }
        for (size_t b = 1; b < d; ++b) sums[0].real += sums[b].real, sums[0].phase += sums[b].phase;
        return sums[0];
    }

    size_t N_;
    Real lambda_ = 0;
    std::optional<Flow> flow_;
    std::vector<Determinant<Real, d>> determinants_;
    Rows x_, by_x_, phase_by_x_; // a row for each axis
};

} // namespace jellium
