#include "transforms/filon.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "support/cache.hpp"
#include "support/interrupt.hpp"
#include "support/pack.hpp"

namespace jellium {
namespace {

using Complex = std::complex<double>;

// Without the checks for infinities that make the standard product slow.
Complex times(Complex a, Complex b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

// int_0^1 t^m exp(i theta t) dt for m = 0, 1, 2. The recurrence cancels at small theta.
std::array<Complex, 3> moments(double theta) {
    std::array<Complex, 3> mu{};
    if (std::abs(theta) < 2) {
        Complex term = 1;
        for (int n = 0; n < 4 || std::norm(term) > 1e-36; ++n) {
            for (int m = 0; m < 3; ++m) mu[size_t(m)] += term / double(n + m + 1);
            term = times(term, {0, theta / (n + 1)});
        }
        return mu;
    }
    const Complex wave = std::polar(1.0, theta), inverse{0, -1 / theta};
    mu[0] = (wave - 1.0) * inverse;
    mu[1] = (wave - mu[0]) * inverse;
    mu[2] = (wave - 2.0 * mu[1]) * inverse;
    return mu;
}

// The index of the last sample that whole parabolas reach.
size_t last_even(size_t samples) { return (samples - 1) & ~size_t{1}; }

// The rule is 2 Re(end) times the sum of f_i exp(i theta i) over the even i up to last_even, plus
// `middle` times that over the odd i, plus a term for each end sample that `add` is given.
template <class Add>
void end_terms(size_t samples, const FilonWeights& w, Complex last_phase, Add add) {
    const size_t last = last_even(samples);
    const bool left_over = last + 1 < samples;
    add(0, -w.end);
    add(last, times((left_over ? w.odd_end[1] : 0.0) - std::conj(w.end), last_phase));
    if (!left_over) return;
    add(last - 1, times(w.odd_end[0], last_phase));
    add(last + 1, times(w.odd_end[2], last_phase));
}

void set_element(Out packs, size_t m, Complex z) {
    packs[real_slot(m)] = z.real();
    packs[real_slot(m) + lanes] = z.imag();
}

size_t fft_length(size_t intervals) {
    const bool fits = std::has_single_bit(intervals) && intervals >= Fft::shortest;
    return fits ? intervals : std::max(Fft::shortest, std::bit_ceil(2 * intervals));
}

} // namespace

FilonWeights::FilonWeights(double theta) {
    const auto mu = moments(theta);
    middle = 2 * (mu[0] - mu[2]).real();
    end = Complex(mu[2].real(), mu[1].imag()) * std::polar(1.0, -theta);
    odd_end = {(mu[2] - mu[1]) / 2.0, mu[0] - mu[2], (mu[2] + mu[1]) / 2.0};
}

// Each phase is one for its block times one for its place there, so no error builds up.
static void one_by_one(In f, double dr, In k, bool sine, Out out) {
    const size_t last = last_even(f.size()), count = last / 2 + 1;
    const size_t block = size_t(std::sqrt(double(count))) + 1;
    const Field evens = tabulate(count, [&](size_t m) { return f[2 * m]; });
    Field odds(count, 0.0), cosines(block), sines(block);
    for (size_t m = 0; m + 1 < count; ++m) odds[m] = f[2 * m + 1];

    for (size_t j = 0; j < k.size(); ++j) {
        checkpoint(count + 100 * block);
        const double theta = k[j] * dr;
        for (size_t m = 0; m < block; ++m) {
            cosines[m] = std::cos(theta * double(2 * m));
            sines[m] = std::sin(theta * double(2 * m));
        }
        Complex even = 0, odd = 0;
        for (size_t first = 0; first < count; first += block) {
            const size_t n = std::min(block, count - first);
            const auto partial = [&](In samples) {
                return Complex(sum(n, [&](size_t m) { return samples[first + m] * cosines[m]; }),
                               sum(n, [&](size_t m) { return samples[first + m] * sines[m]; }));
            };
            const Complex phase = std::polar(1.0, theta * double(2 * first));
            even += times(phase, partial(evens));
            odd += times(phase, partial(odds));
        }
        const FilonWeights w(theta);
        Complex total = 2 * w.end.real() * even + w.middle * times(odd, std::polar(1.0, theta));
        end_terms(f.size(), w, std::polar(1.0, theta * double(last)),
                  [&](size_t i, Complex weight) { total += f[i] * weight; });
        out[j] = dr * (sine ? total.imag() : total.real());
    }
}

ConjugateFilon::ConjugateFilon(size_t intervals, size_t samples, bool sine)
    : intervals_(intervals), sine_(sine), fft_(fft_length(intervals)), even_(intervals + 1),
      odd_real_(intervals + 1), odd_imaginary_(intervals + 1) {
    const size_t n = intervals, length = fft_.length();
    const auto turn = [n](std::uint64_t j) {
        return std::polar(1.0, pi * double(j % (2 * n)) / double(n));
    };
    const auto part = [sine](Complex z) { return sine ? z.imag() : z.real(); };
    for (size_t j = 0; j <= n; ++j) {
        checkpoint(100);
        const FilonWeights w(pi * double(j) / double(n));
        const Complex odd = w.middle / 2 * turn(j);
        even_[j] = w.end.real();
        odd_real_[j] = part(odd * Complex(0, -1));
        odd_imaginary_[j] = part(odd);
        size_t end = 0;
        end_terms(samples, w, turn(j * (last_even(samples) % (2 * n))),
                  [&](size_t i, Complex weight) {
                      if (j == 0) ends_.emplace_back(i, Field(n + 1));
                      ends_[end++].second[j] = part(weight);
                  });
    }
    if (length == n) return;

    chirp_.assign(2 * length, 0.0);
    chirp_spectrum_.resize(2 * length);
    Field kernel(2 * length, 0.0);
    for (size_t m = 0; m < n; ++m) {
        checkpoint(100);
        const Complex phase = turn(std::uint64_t{m} * m);
        set_element(chirp_, m, std::conj(phase));
        set_element(kernel, m, phase / double(length));
        set_element(kernel, (length - m) % length, phase / double(length));
    }
    fft_.transform(kernel, chirp_spectrum_);
}

// The DFT of length `intervals`. Unless that is the FFT's, it is a convolution with a chirp.
void ConjugateFilon::transform(Field& data, Field& spectrum) const {
    if (chirp_.empty()) return fft_.transform(data, spectrum);
    const auto multiply = [&](In from, In factors, Out to, bool conjugate_before,
                              bool conjugate_after) {
        for (size_t p = 0; p < fft_.length() / lanes; ++p) {
            ComplexPack z = ComplexPack::load(from.data(), p);
            if (conjugate_before) z.im = -z.im;
            z = z * ComplexPack::load(factors.data(), p);
            if (conjugate_after) z.im = -z.im;
            z.store(to.data(), p);
        }
    };
    multiply(data, chirp_, data, false, false);
    fft_.transform(data, spectrum);
    multiply(spectrum, chirp_spectrum_, data, false, true);
    fft_.transform(data, spectrum);
    multiply(spectrum, chirp_, spectrum, true, false);
}

// The even and the odd samples are the real and imaginary parts of one transform.
void ConjugateFilon::integrate(In f, double dr, size_t first, Out out) const {
    const size_t n = intervals_, last = last_even(f.size());
    Field data(2 * fft_.length()), spectrum(data.size());
    const size_t whole = std::min(last, 2 * n) / (2 * lanes) * (2 * lanes);
    for (size_t i = 0; i < whole; i += 2 * lanes) {
        const Pack a = load(&f[i]), b = load(&f[i + lanes]);
        store(&data[i], shuffle(a, b, [](size_t l) { return 2 * l; }));
        store(&data[i + lanes], shuffle(a, b, [](size_t l) { return 2 * l + 1; }));
    }
    std::ranges::fill(Out(data).subspan(whole), 0.0);
    for (size_t i = whole; i <= last; i += 2) { // a longer f wraps around
        data[real_slot(i / 2 % n)] += f[i];
        data[real_slot(i / 2 % n) + lanes] += i < last ? f[i + 1] : 0;
    }
    transform(data, spectrum);

    // The rule at j takes the spectrum at j and at n - j, for one j or for a pack of them.
    const double on_real = sine_ ? 0 : 1, on_imaginary = 1 - on_real, start = f[0], end = f[last];
    const auto rule = [&](auto weight, auto behind, auto ahead) {
        return dr * (weight(even_) * (on_real * (ahead.re + behind.re) +
                                      on_imaginary * (ahead.im - behind.im)) +
                     weight(odd_real_) * (ahead.re - behind.re) +
                     weight(odd_imaginary_) * (ahead.im + behind.im) +
                     weight(ends_[0].second) * start + weight(ends_[1].second) * end);
    };
    const auto element = [&](size_t m) {
        struct Parts {
            double re, im;
        };
        const size_t slot = real_slot(m < n ? m : 0);
        return Parts{spectrum[slot], spectrum[slot + lanes]};
    };
    for (size_t j = first, stop = first + out.size(); j < stop;) {
        if (n % lanes != 0 || j % lanes != 0 || j == 0 || j + lanes > stop) {
            out[j - first] =
                rule([j](In weights) { return weights[j]; }, element(j), element(n - j));
            ++j;
            continue;
        }
        constexpr auto backwards = [](size_t l) { return l == 0 ? 0 : 2 * lanes - l; };
        const ComplexPack upper = ComplexPack::load(spectrum.data(), (n - j) / lanes),
                          lower = ComplexPack::load(spectrum.data(), (n - j) / lanes - 1);
        const ComplexPack ahead{shuffle(upper.re, lower.re, backwards),
                                shuffle(upper.im, lower.im, backwards)};
        store(&out[j - first], rule([j](In weights) { return load(&weights[j]); },
                                    ComplexPack::load(spectrum.data(), j / lanes), ahead));
        j += lanes;
    }
    for (size_t e = 2; e < ends_.size(); ++e)
        each(out.size(), [=, weight = &ends_[e].second[first], value = dr * f[ends_[e].first]](
                             size_t i) { out[i] += weight[i] * value; });
}

std::optional<std::pair<size_t, size_t>> match_conjugate_grid(In k, double dr) {
    if (k.size() < 16) return {};
    const double count = double(k.size());
    const double intervals = std::round(pi * (count - 1) / ((k.back() - k.front()) * dr));
    // A few points of a very long grid are cheaper one at a time.
    if (!(intervals >= count - 1 && intervals <= std::min(32 * count, 0x1p24))) return {};
    const double dk = pi / (intervals * dr), first = std::round(k.front() / dk);
    if (first < 0 || first + count - 1 > intervals) return {};
    const double strays = sum(k.size(), [=](size_t j) {
        const double point = (first + int(j)) * dk;
        return std::abs(k[j] - point) <= 1e-15 * point ? 0.0 : 1.0;
    });
    if (strays > 0) return {};
    return std::pair{size_t(intervals), size_t(first)};
}

void filon(In f, double dr, In k, bool sine, Out out) {
    const auto grid = match_conjugate_grid(k, dr);
    if (!grid) return one_by_one(f, dr, k, sine, out);
    const size_t intervals = grid->first, first = grid->second;
    const auto make = [&] { return ConjugateFilon(intervals, f.size(), sine); };
    cached(std::tuple{intervals, f.size(), sine}, make)->integrate(f, dr, first, out);
}

} // namespace jellium
