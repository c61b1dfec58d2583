// Lane l of the packs holds the samples l, l + lanes, ... So all lanes run the same short FFT side
// by side, in place and depth first, and only the last pass moves data between lanes.
#include "transforms/fft.hpp"

#include <array>
#include <bit>
#include <stdexcept>

#include "support/interrupt.hpp"
#include "support/pack.hpp"

namespace jellium {
namespace {

using Tile = std::array<ComplexPack, lanes>;

// Blocks of at most this many packs stay in the first-level cache.
constexpr size_t cached_packs = 1024 / lanes;

ComplexPack in_every_lane(std::complex<double> z) {
    return {broadcast(z.real()), broadcast(z.imag())};
}

// The discrete Fourier transform of 2, 4 or 8 packs.
template <size_t n>
[[gnu::always_inline]] inline std::array<ComplexPack, n> dft(const std::array<ComplexPack, n>& x) {
    if constexpr (n == 2) {
        return {x[0] + x[1], x[0] - x[1]};
    } else if constexpr (n == 4) {
        const auto even = dft<2>({x[0], x[2]}), odd = dft<2>({x[1], x[3]});
        const ComplexPack turned = odd[1].times_minus_i();
        return {even[0] + odd[0], even[1] + turned, even[0] - odd[0], even[1] - turned};
    } else {
        const ComplexPack eighth =
            in_every_lane({std::numbers::sqrt2 / 2, -std::numbers::sqrt2 / 2});
        const auto even = dft<4>({x[0], x[2], x[4], x[6]}), odd = dft<4>({x[1], x[3], x[5], x[7]});
        const ComplexPack a = odd[0], b = odd[1] * eighth, c = odd[2].times_minus_i(),
                          d = (odd[3] * eighth).times_minus_i();
        return {even[0] + a, even[1] + b, even[2] + c, even[3] + d,
                even[0] - a, even[1] - b, even[2] - c, even[3] - d};
    }
}

// Reduces a polynomial modulo x^(4 quarter) - w^4 to its remainders modulo the four factors
// x^quarter - w {1, -1, -i, i}. `roots` holds w, w^2 and w^3.
[[gnu::always_inline]] inline void radix4(double* data, size_t quarter,
                                          const std::complex<double>* roots) {
    const ComplexPack w1 = in_every_lane(roots[0]), w2 = in_every_lane(roots[1]),
                      w3 = in_every_lane(roots[2]);
    for (size_t i = 0; i < quarter; ++i) {
        const auto y =
            dft<4>({ComplexPack::load(data, i), ComplexPack::load(data, i + quarter) * w1,
                    ComplexPack::load(data, i + 2 * quarter) * w2,
                    ComplexPack::load(data, i + 3 * quarter) * w3});
        y[0].store(data, i);
        y[2].store(data, i + quarter);
        y[1].store(data, i + 2 * quarter);
        y[3].store(data, i + 3 * quarter);
    }
}

[[gnu::always_inline]] inline void transpose(Tile& tile) {
    std::array<Pack, lanes> re, im;
#pragma GCC unroll 8
    for (size_t l = 0; l < lanes; ++l) re[l] = tile[l].re, im[l] = tile[l].im;
    jellium::transpose(re);
    jellium::transpose(im);
#pragma GCC unroll 8
    for (size_t l = 0; l < lanes; ++l) tile[l] = {re[l], im[l]};
}

} // namespace

// Each is the product of two exact phases, from tables that are far shorter.
Field phase_table(size_t count, double first, double step) {
    checkpoint(count);
    const size_t run = std::min<size_t>(round_up(count, lanes), 128);
    Field within(2 * run), table(2 * round_up(count, run));
    for (size_t m = 0; m < run; ++m) {
        const auto phase = std::polar(1.0, -pi * double(m) * step);
        within[real_slot(m)] = phase.real();
        within[real_slot(m) + lanes] = phase.imag();
    }
    for (size_t m = 0; m < count; m += run) {
        const ComplexPack start = in_every_lane(std::polar(1.0, -pi * (first + double(m) * step)));
        for (size_t p = 0; p < run / lanes; ++p)
            (start * ComplexPack::load(within.data(), p)).store(table.data(), m / lanes + p);
    }
    table.resize(2 * round_up(count, lanes));
    return table;
}

Fft::Fft(size_t length) : length_(length) {
    if (length < shortest || !std::has_single_bit(length))
        throw std::invalid_argument("an FFT length must be a power of two, 64 or more");
    const size_t packs = length / lanes, nodes = packs / 4;
    bit_reversed_.resize(packs);
    for (size_t j = 1; j < packs; ++j)
        bit_reversed_[j] = std::uint32_t(bit_reversed_[j / 2] / 2 + j % 2 * packs / 2);
    const Field of_packs = phase_table(3 * nodes, 0, 2 / double(packs));
    node_roots_.reserve(3 * nodes);
    for (size_t node = 0; node < nodes; ++node)
        for (const size_t power : {1, 2, 3}) {
            const size_t slot = real_slot(power * bit_reversed_[4 * node]);
            node_roots_.emplace_back(of_packs[slot], of_packs[slot + lanes]);
        }
    lane_roots_.reserve(2 * packs * (lanes - 1));
    for (size_t lane = 1; lane < lanes; ++lane) {
        const Field roots = phase_table(packs, 0, 2 * double(lane) / double(length));
        lane_roots_.insert(lane_roots_.end(), roots.begin(), roots.end());
    }
}

void Fft::split(double* data, size_t packs, size_t node) const {
    const std::complex<double>* roots = node_roots_.data();
    if (packs > cached_packs) {
        radix4(data, packs / 4, roots + 3 * node);
        for (size_t child = 0; child < 4; ++child)
            split(data + child * packs * lanes / 2, packs / 4, 4 * node + child);
        return;
    }
    size_t blocks = 1;
    for (size_t quarter = packs / 4; quarter > 1; quarter /= 4, blocks *= 4, node *= 4)
        for (size_t block = 0; block < blocks; ++block)
            radix4(data + block * 8 * lanes * quarter, quarter, roots + 3 * (node + block));
    for (size_t block = 0; block < blocks; ++block)
        radix4(data + block * 8 * lanes, 1, roots + 3 * (node + block));
}

void Fft::join_lanes(const double* data, double* out) const {
    const size_t tiles = length_ / (lanes * lanes);
    const std::uint32_t* source = bit_reversed_.data();
    const double* roots = lane_roots_.data();
    for (size_t t = 0; t < tiles; ++t) {
        Tile tile;
#pragma GCC unroll 8
        for (size_t l = 0; l < lanes; ++l) tile[l] = ComplexPack::load(data, source[t * lanes + l]);
        transpose(tile);
#pragma GCC unroll 8
        for (size_t l = 1; l < lanes; ++l)
            tile[l] = tile[l] * ComplexPack::load(roots, (l - 1) * tiles + t);
        tile = dft<lanes>(tile);
#pragma GCC unroll 8
        for (size_t l = 0; l < lanes; ++l) tile[l].store(out, l * tiles + t);
    }
}

void Fft::transform(Out samples, Out out) const {
    checkpoint(length_);
    double* data = samples.data();
    const size_t packs = length_ / lanes;
    if (std::countr_zero(packs) % 2 == 0) {
        split(data, packs, 0);
    } else {
        const size_t half = packs / 2;
        for (size_t i = 0; i < half; ++i) {
            const auto y = dft<2>({ComplexPack::load(data, i), ComplexPack::load(data, i + half)});
            y[0].store(data, i);
            y[1].store(data, i + half);
        }
        split(data, half, 0);
        split(data + length_, half, 1);
    }
    join_lanes(data, out.data());
}

} // namespace jellium
