// The complex fast Fourier transform, for lengths that are powers of two. It is our own because
// FFTW is under the GPL, and ducc's BSD-licensed FFT does not ship as a build requirement.
#pragma once

#include <complex>
#include <cstdint>

#include "support/field.hpp"

namespace jellium {

// An immutable plan, which threads may share. Data are arrays of ComplexPack (see pack.hpp).
class Fft {
  public:
    static constexpr size_t shortest = 64;

    explicit Fft(size_t length);
    size_t length() const { return length_; }

    // out[j] = sum_m data[m] exp(-2 pi i j m / length). Overwrites `data`.
    void transform(Out data, Out out) const;

  private:
    void split(double* data, size_t packs, size_t node) const;
    void join_lanes(const double* data, double* out) const;

    size_t length_;
    std::vector<std::complex<double>> node_roots_;
    std::vector<std::uint32_t> bit_reversed_;
    Field lane_roots_;
};

// exp(-i pi (first + m step)) for m < count, as packs.
Field phase_table(size_t count, double first, double step);

} // namespace jellium
