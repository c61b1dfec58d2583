#include "transforms/transform.hpp"

#include "support/pack.hpp"

namespace jellium {
namespace {

// The packs of i + 1/2.
struct Nodes {
    Pack first;
    Nodes() {
        for (size_t lane = 0; lane < lanes; ++lane) first[lane] = double(lane) + 0.5;
    }
    Pack operator()(size_t i) const { return first + double(int(i)); }
};

} // namespace

Transform::Transform(const Grid& on) : grid(on), packed_(on.points), spectrum_(on.points) {}

// sink(j, sum_i source(i) wave(pi (i + 1/2)(j + 1/2) / N)), a pack at a time. The even samples and
// the reversed odd ones are the two parts of one complex FFT of length N/2.
template <Transform::Wave wave, class Source, class Sink>
void Transform::sum_waves(Source source, Sink sink) {
    constexpr auto even = [](size_t l) { return 2 * l; };
    constexpr auto odd_reversed = [](size_t l) { return 2 * (lanes - l) - 1; };
    constexpr auto lower = [](size_t l) { return l % 2 ? 2 * lanes - 1 - l / 2 : l / 2; };
    constexpr auto upper = [](size_t l) {
        return l % 2 ? 3 * lanes / 2 - 1 - l / 2 : lanes / 2 + l / 2;
    };
    const size_t packs = grid.points / (2 * lanes);
    const double* twiddle = grid.plan->twiddle.data();
    double *packed = packed_.data(), *spectrum = spectrum_.data();

    const auto pack = [=](size_t p, Pack forwards, Pack backwards) {
        const auto z = wave == Wave::cosine ? ComplexPack{forwards, backwards}
                                            : ComplexPack{backwards, forwards};
        (z * ComplexPack::load(twiddle, p)).store(packed, p);
    };
    for (size_t p = 0, q = packs - 1; p < q; ++p, --q) {
        const Pack a = source(2 * lanes * p), b = source(2 * lanes * p + lanes);
        const Pack c = source(2 * lanes * q), d = source(2 * lanes * q + lanes);
        pack(p, shuffle(a, b, even), shuffle(c, d, odd_reversed));
        pack(q, shuffle(c, d, even), shuffle(a, b, odd_reversed));
    }

    grid.plan->fft.transform(packed_, spectrum_);

    const auto unpack = [=](size_t p, Pack forwards, Pack backwards) {
        if (wave == Wave::cosine) backwards = -backwards;
        sink(2 * lanes * p, shuffle(forwards, backwards, lower));
        sink(2 * lanes * p + lanes, shuffle(forwards, backwards, upper));
    };
    for (size_t p = 0, q = packs - 1; p < q; ++p, --q) {
        const ComplexPack y = ComplexPack::load(spectrum, p) * ComplexPack::load(twiddle, p);
        const ComplexPack z = ComplexPack::load(spectrum, q) * ComplexPack::load(twiddle, q);
        unpack(p, y.re, z.im);
        unpack(q, z.re, y.im);
    }
    ++count_;
}

void Transform::radial(In samples, Out result, double scale, double cusp) {
    const double *f = samples.data(), *attenuation = grid.attenuation.data(),
                 *cusp_weight = grid.cusp_weight.data();
    double* out = result.data();
    sum_waves<Wave::sine>(
        [=, node = Nodes()](size_t i) { return node(i) * load(f + i); },
        [=](size_t j, Pack sine) {
            store(out + j, scale * (load(attenuation + j) * sine + cusp * load(cusp_weight + j)));
        });
}

void Transform::to_k(In f, Out out, double cusp) {
    radial(f, out, 4 * pi * square(grid.dr) / grid.dk, cusp * grid.dr);
}

void Transform::to_r(In f, Out out, double cusp) {
    radial(f, out, square(grid.dk) / (2 * pi * pi * grid.dr), cusp * grid.dk);
}

double Transform::cusp_response(In f) const {
    return 4 * pi * square(grid.dr) / grid.dk * grid.dr *
           grid.integrate_k([&](size_t j) { return f[j] * grid.cusp_weight[j]; });
}

// f'(r) = 1 / (2 pi^2 r) int k f(k) [k cos(kr) - sin(kr) / r] dk.
void Transform::gradient(In samples, Out result) {
    cosine_.resize(grid.points);
    const double *f = samples.data(), *k = grid.k.data(), *r = grid.r.data(),
                 *attenuation = grid.attenuation.data();
    double *out = result.data(), *cosine = cosine_.data();
    const double scale = grid.dk / (2 * pi * pi * grid.dr);
    sum_waves<Wave::cosine>([=](size_t j) { return load(k + j) * load(k + j) * load(f + j); },
                            [=](size_t i, Pack total) { store(cosine + i, total); });
    sum_waves<Wave::sine>([=](size_t j) { return load(k + j) * load(f + j); },
                          [=](size_t i, Pack sine) {
                              store(out + i, scale * load(attenuation + i) *
                                                 (load(cosine + i) - sine / load(r + i)));
                          });
}

// (4 pi / k) int p(r) [kr cos(kr) - sin(kr)] dr.
void Transform::divergence(In samples, Out result) {
    cosine_.resize(grid.points);
    const double *p = samples.data(), *k = grid.k.data(), *r = grid.r.data(),
                 *attenuation = grid.attenuation.data();
    double *out = result.data(), *cosine = cosine_.data();
    const double scale = 4 * pi * grid.dr / grid.dk;
    sum_waves<Wave::cosine>([=](size_t i) { return load(r + i) * load(p + i); },
                            [=](size_t j, Pack total) { store(cosine + j, total); });
    sum_waves<Wave::sine>([=](size_t i) { return load(p + i); },
                          [=](size_t j, Pack sine) {
                              store(out + j, scale * load(attenuation + j) *
                                                 (load(k + j) * load(cosine + j) - sine));
                          });
}

} // namespace jellium
