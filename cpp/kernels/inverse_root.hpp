// Square roots of packs.
#pragma once

#include <cmath>

#include "pack.hpp"

#if defined(__AVX2__) && !defined(JELLIUM_LANES)
#include <immintrin.h>
#endif

namespace jellium {

inline Pack root(Pack x) {
    for (size_t lane = 0; lane < lanes; ++lane) x[lane] = std::sqrt(x[lane]);
    return x;
}

// x^(-1/2) for 1e-37 < x < 1e38, to 1e-10 at worst and 1e-12 on average. The processor's estimate
// is refined by one third-order step.
inline Pack inverse_root(Pack x) {
#if defined(__AVX2__) && !defined(JELLIUM_LANES)
#if defined(__AVX512F__)
    const Pack y = _mm512_maskz_rsqrt14_pd(0xff, x);
#else
    const Pack y = _mm256_cvtps_pd(_mm_rsqrt_ps(_mm256_cvtpd_ps(x)));
#endif
    const Pack miss = 1 - x * y * y;
    return y + y * miss * (0.5 + 0.375 * miss);
#else
    return 1 / root(x);
#endif
}

} // namespace jellium
