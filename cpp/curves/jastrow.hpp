// Tables of u(r), from the samples that either radial solver gives.
#pragma once

#include "curves/curve.hpp"

namespace jellium {

// `tail` has the terms that the long waves fix. One more, in 1/r^`next_power`, joins it to the last
// sample. The samples start at the origin or just past it.
inline CurveTable jastrow_table(RadialSamples u, Tail tail, double next_power) {
    const double end = u.r.back();
    tail.add(next_power, (u.f.back() - tail(end)) * std::pow(end, next_power));
    if (u.r.front() > 0) return CurveTable::from_origin(u.r, u.f, {std::move(tail)});
    return {std::move(u.r), std::move(u.f), {std::move(tail)}};
}

} // namespace jellium
