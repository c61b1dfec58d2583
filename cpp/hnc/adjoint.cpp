#include "hnc/adjoint.hpp"

namespace jellium {

Adjoint::Adjoint(const Hnc& hnc, Transform& transform, double scale)
    : hnc_(hnc), transform_(transform), R_(hnc.g.size()),
      mixer_(wavenumber_mixer(transform.grid, hnc.pairs.size(), scale)) {}

void Adjoint::solve(In W_r, In W_k, Out guess, double tolerance) {
    constexpr int most_iterations = 300;
    const In S = hnc_.S, R = R_;
    const auto iterate = [&](In Y, Out next) {
        find_R(W_r, Y);
        each(S.size(), [=](size_t j) { next[j] = square(S[j]) * (W_k[j] + R[j]) - R[j]; });
        return true;
    };
    if (!mixer_.solve(guess, tolerance, most_iterations, iterate))
        throw stalled("the energy's gradient", mixer_.residual());
}

void Adjoint::find_R(In W_r, In Y) {
    const Grid& grid = transform_.grid;
    const size_t n = grid.points, species = hnc_.pairs.size();
    std::array<double, 2> cusp_terms{};
    for (size_t m = 0; m < species; ++m) {
        transform_.to_r(row(Y, m, n), row(R_, m, n));
        cusp_terms[m] = transform_.cusp_response(row(Y, m, n)) / (4 * pi * square(square(grid.dr)));
    }
    recombine(R_, n, 0.5);
    recombine(std::span(cusp_terms).first(species), 1, 0.5);

    for (size_t p = 0; p < species; ++p) {
        const In a = hnc_.change_with_nodal(p), W = row(W_r, p, n);
        const Out R = row(R_, p, n);
        each(n, [=](size_t i) { R[i] = a[i] * W[i] + (a[i] - 1) * R[i]; });
        // The HNC's transform takes the cusp of g from its first samples, so they count once more.
        for (size_t i = 0; i < Grid::slope_stencil.size(); ++i)
            R[i] += a[i] * cusp_terms[p] * Grid::slope_stencil[i] / grid.shell[i];
    }
    recombine(R_, n, 1);
    for (size_t m = 0; m < species; ++m) transform_.to_k(row(R_, m, n), row(R_, m, n));
}

} // namespace jellium
