// Filon's classical rule for int f(r) sin(kr) dr and its cosine twin, with f sampled from r = 0.
// Parabolas join the samples in threes. An interval that is left over takes the last three.
#pragma once

#include <array>
#include <optional>

#include "transforms/fft.hpp"

namespace jellium {

// The weights at theta = k dr.
struct FilonWeights {
    explicit FilonWeights(double theta);

    double middle;            // of a parabola's middle sample
    std::complex<double> end; // of its last sample; the first takes the conjugate
    std::array<std::complex<double>, 3> odd_end; // of the last three samples, for an odd interval
};

// Consecutive points of a conjugate grid take O(N log N) together, and any other k takes O(N).
void filon(In f, double dr, In k, bool sine, Out out);

// (intervals, first) if k holds consecutive points of a conjugate grid, to rounding.
std::optional<std::pair<size_t, size_t>> match_conjugate_grid(In k, double dr);

// At k_j = j pi / (intervals dr) for 0 <= j <= intervals, in O(N log N) altogether. Immutable.
class ConjugateFilon {
  public:
    // For an f of that many `samples`.
    ConjugateFilon(size_t intervals, size_t samples, bool sine);

    // `out` starts at j = first.
    void integrate(In f, double dr, size_t first, Out out) const;

  private:
    void transform(Field& data, Field& spectrum) const;

    size_t intervals_;
    bool sine_;
    Fft fft_;
    // At each j, the rule's weight on the sum over the even samples, on the two parts of that over
    // the odd ones, and on each sample at an end.
    Field even_, odd_real_, odd_imaginary_;
    std::vector<std::pair<size_t, Field>> ends_;
    Field chirp_, chirp_spectrum_; // Bluestein's, unless the FFT fits as it is
};

} // namespace jellium
