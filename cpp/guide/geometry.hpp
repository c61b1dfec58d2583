// A cell's geometry for registers of particles: their nearest images, and their plane waves.
#pragma once

#include "guide/lanes.hpp"
#include "periodic/frame.hpp"
#include "support/sine.hpp"

namespace jellium {

// Copies the positions to their images in the cell, where a float keeps the most digits.
template <class Real, size_t d>
void wrap_positions(const Frame& frame, In positions, typename Lanes<Real>::Rows& r) {
    const size_t N = positions.size() / d;
    each(N, [=, &r, axes = frame.axes, duals = frame.duals](size_t i) {
        double place[d], turns[d] = {};
        for (size_t b = 0; b < d; ++b) place[b] = positions[b * N + i];
        for (size_t n = 0; n < d * d; ++n) turns[n / d] += duals[n / d][n % d] * place[n % d];
        for (size_t n = 0; n < d * d; ++n)
            place[n % d] -= rounded(turns[n / d]) * axes[n / d][n % d];
        for (size_t b = 0; b < d; ++b) r[b][i] = Real(place[b]);
    });
}

// A vector of the cell in the kernel's precision, which acts on a register of vectors.
template <class Real, size_t d> struct Direction {
    using Register = typename Lanes<Real>::Register;
    using Vectors = std::array<Register, d>;

    Direction(Vector from = {}) {
        for (size_t a = 0; a < d; ++a) components[a] = Real(from[a]);
    }
    [[gnu::always_inline]] Register dot(const Vectors& r) const {
        Register total = components[0] * r[0];
        for (size_t a = 1; a < d; ++a) total += components[a] * r[a];
        return total;
    }
    [[gnu::always_inline]] void add_to(Vectors& r, Register multiple) const {
        for (size_t a = 0; a < d; ++a) r[a] += multiple * components[a];
    }

    std::array<Real, d> components;
};

template <class Real, size_t d> class NearestImages {
  public:
    using L = Lanes<Real>;
    using Register = typename L::Register;
    using Vectors = std::array<Register, d>;

    explicit NearestImages(const Frame& frame)
        : rectangular(frame.rectangular), radius_(Real(frame.radius)) {
        for (size_t a = 0; a < d; ++a) axes_[a] = frame.axes[a], duals_[a] = frame.duals[a];
        for (const Vector point : frame.neighbours)
            neighbours_.push_back({point, 1 / dot(point, point) * point});
    }

    // From the particles j onwards to an image of the particle i. It is the nearest image, if that
    // lies within the radius. Only a cell that is not `rectangular` needs `skew`.
    template <bool skew>
    [[gnu::always_inline]] Vectors separation(const typename L::Rows& r, size_t i, size_t j) const {
        Vectors apart;
#pragma GCC unroll 3
        for (size_t a = 0; a < d; ++a) {
            apart[a] = r[a][i] - L::get(r[a] + j);
            if constexpr (!skew)
                apart[a] -=
                    axes_[a].components[a] * rounded<Real>(apart[a] * duals_[a].components[a]);
        }
        if constexpr (skew) bring_nearest(apart);
        return apart;
    }

    bool rectangular;

  private:
    [[gnu::always_inline]] void bring_nearest(Vectors& apart) const {
        for (size_t a = 0; a < d; ++a) axes_[a].add_to(apart, -rounded<Real>(duals_[a].dot(apart)));
        for (const auto& [point, dual] : neighbours_) {
            Vectors other = apart;
            point.add_to(other, -rounded<Real>(dual.dot(apart)));
            Register square{};
            for (const Register component : other) square += component * component;
            for (size_t a = 0; a < d; ++a)
                apart[a] = square < radius_ * radius_ ? other[a] : apart[a];
        }
    }

    Real radius_;
    std::array<Direction<Real, d>, d> axes_, duals_;
    std::vector<std::array<Direction<Real, d>, 2>> neighbours_; // each with its own dual
};

// exp(2 pi i n x) of some particles, for their coordinate x along each axis and for each n up to a
// highest. A plane wave is a product of these.
template <class Real, size_t d> class AxisWaves {
  public:
    using L = Lanes<Real>;
    using Integers = std::array<int, 3>;

    // It can make the waves with those integers.
    AxisWaves(const Frame& frame, size_t most_particles, const std::vector<Integers>& waves)
        : highest_(highest_of(waves)), re_(d * size_t(2 * highest_ + 1), most_particles), im_(re_) {
        for (size_t a = 0; a < d; ++a) duals_[a] = frame.duals[a];
    }

    // For `count` of the particles, from the `first`. The waves are zero in the lanes past those.
    void update(const typename L::Rows& positions, size_t first, size_t count) {
        for (size_t j = 0; j < count; j += L::count) {
            std::array<typename L::Register, d> r;
            for (size_t a = 0; a < d; ++a) r[a] = L::get(positions[a] + first + j);
            const typename L::Register zero{},
                one = L::numbers(j) < Real(int(count)) ? zero + 1 : zero;
            for (size_t a = 0; a < d; ++a) {
                const auto turns = duals_[a].dot(r);
                const auto phase = phase_of_fraction<Real>(turns - rounded<Real>(turns));
                typename L::Complex wave{one, zero};
                for (int n = 0; n <= highest_; ++n) {
                    L::put(re_[row(a, n)] + j, wave.re), L::put(im_[row(a, n)] + j, wave.im);
                    L::put(re_[row(a, -n)] + j, wave.re), L::put(im_[row(a, -n)] + j, -wave.im);
                    wave = wave * typename L::Complex{phase.cos, phase.sin};
                }
            }
        }
    }

    typename L::Complex along(size_t axis, int n, size_t j) const {
        return {L::get(re_[row(axis, n)] + j), L::get(im_[row(axis, n)] + j)};
    }
    // The product over the first `axes`.
    template <size_t axes = d> typename L::Complex product(const Integers& n, size_t j) const {
        if constexpr (axes == 1)
            return along(0, n[0], j);
        else
            return product<axes - 1>(n, j) * along(axes - 1, n[axes - 1], j);
    }

  private:
    static int highest_of(const std::vector<Integers>& waves) {
        int highest = 0;
        for (const Integers& n : waves)
            for (const int component : n) highest = std::max(highest, std::abs(component));
        return highest;
    }
    size_t row(size_t axis, int n) const {
        return size_t(int(axis) * (2 * highest_ + 1) + highest_ + n);
    }

    int highest_;
    std::array<Direction<Real, d>, d> duals_;
    typename L::Rows re_, im_;
};

// Of each wave less the `origin`, which leaves a vector of the reciprocal lattice.
inline std::vector<std::array<int, 3>>
integers_of(const Frame& frame, const std::vector<Vector>& waves, Vector origin = {}) {
    std::vector<std::array<int, 3>> all;
    for (const Vector k : waves) all.push_back(frame.integers_of(k - origin));
    return all;
}

} // namespace jellium
