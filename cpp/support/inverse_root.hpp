// Square roots of packs.
#pragma once

#include <cmath>

#include "support/pack.hpp"

#if defined(__AVX2__) && !defined(JELLIUM_LANES)
#include <immintrin.h>
#endif

namespace jellium {

inline Pack root(Pack x) {
    for (size_t lane = 0; lane < lanes; ++lane) x[lane] = std::sqrt(x[lane]);
    return x;
}

// A register of floats, which has twice the lanes.
using FloatPack = float __attribute__((vector_size(sizeof(Pack))));

// x^(-1/2), for 1e-37 < x < 1e38.
#if defined(__AVX2__) && !defined(JELLIUM_LANES)

#if defined(__AVX512F__)
inline Pack rough_inverse_root(Pack x) { return _mm512_maskz_rsqrt14_pd(0xff, x); }
inline FloatPack rough_inverse_root(FloatPack x) { return _mm512_maskz_rsqrt14_ps(0xffff, x); }
#else
inline Pack rough_inverse_root(Pack x) { return _mm256_cvtps_pd(_mm_rsqrt_ps(_mm256_cvtpd_ps(x))); }
inline FloatPack rough_inverse_root(FloatPack x) { return _mm256_rsqrt_ps(x); }
#endif

// One third-order step leaves an error of 1e-10 at worst and 1e-12 on average.
template <class Register> [[gnu::always_inline]] inline Register inverse_root(Register x) {
    const Register estimate = rough_inverse_root(x), miss = 1 - x * estimate * estimate;
    return estimate + estimate * miss * (0.5f + 0.375f * miss);
}

#else

template <class Register> Register inverse_root(Register x) {
    for (size_t lane = 0; lane < sizeof x / sizeof x[0]; ++lane) x[lane] = std::sqrt(x[lane]);
    return 1 / x;
}

#endif

} // namespace jellium
