#include "crystal/cubic_term.hpp"

namespace jellium {
namespace {

struct MeshWave {
    Vector frequencies = {};
    Tensor polarisations = {}; // by rows, each over the root of its frequency
    Tensor3 cubic = {};
    std::array<size_t, 3> place = {};
    size_t images = 0; // under the lattice's symmetry, if this wave stands for them
};

class WaveMesh {
  public:
    WaveMesh(const Phonons& phonons, size_t count)
        : waves(size_t(std::pow(count, phonons.bravais.lattice.space.dimension))), count_(count) {
        const Bravais& bravais = phonons.bravais;
        for (size_t n = 0; n < waves.size(); ++n)
            waves[n].place = {n % count, n / count % count, n / (count * count)};
        for (size_t n = 1; n < waves.size(); ++n) {
            if (waves[n].frequencies[0] > 0) continue;
            const auto [i, j, l] = waves[n].place;
            const Vector q = bravais.in_zone(bravais.lattice.wave_at(
                1 / double(count) * Vector{double(i), double(j), double(l)}));
            const Eigensystem modes = modes_at(bravais, phonons.forces, q);
            const Tensor3 cubic = phonons.forces.cubic(q);
            for (const Tensor& g : bravais.symmetries) {
                MeshWave& image = waves[index_of(g * q, bravais.lattice)];
                if (image.frequencies[0] > 0) continue;
                image.frequencies = modes.values, image.cubic = rotated(cubic, g);
                for (size_t b = 0; b < modes.count; ++b)
                    image.polarisations[b] =
                        1 / std::sqrt(modes.values[b]) * (g * modes.vectors[b]);
                ++waves[n].images;
            }
        }
    }

    // The wave that adds up to zero with those two.
    size_t third_of(const MeshWave& first, const MeshWave& second) const {
        size_t index = 0;
        for (size_t a = 3; a-- > 0;)
            index = index * count_ + (2 * count_ - first.place[a] - second.place[a]) % count_;
        return index;
    }

    std::vector<MeshWave> waves; // from q = 0, which is left empty

  private:
    size_t index_of(Vector q, const Lattice& lattice) const {
        size_t index = 0;
        for (size_t a = 3; a-- > 0;) {
            const double turns = dot(q, lattice.vectors[a]) / (2 * pi);
            index = index * count_ + size_t(std::lround((turns + 4) * double(count_))) % count_;
        }
        return index;
    }

    size_t count_;
};

double decay_energy(const MeshWave& first, const MeshWave& second, const MeshWave& third,
                    size_t branches) {
    Tensor3 vertex = first.cubic;
    add_multiple(vertex, 1, second.cubic), add_multiple(vertex, 1, third.cubic);
    double total = 0;
    for (size_t a = 0; a < branches; ++a) {
        const Tensor with_first = along(vertex, first.polarisations[a]);
        for (size_t b = 0; b < branches; ++b) {
            const Vector amplitudes = third.polarisations * (with_first * second.polarisations[b]);
            for (size_t c = 0; c < branches; ++c)
                total += square(amplitudes[c]) /
                         (first.frequencies[a] + second.frequencies[b] + third.frequencies[c]);
        }
    }
    return total;
}

} // namespace

double cubic_energy(const Phonons& phonons, size_t count) {
    const WaveMesh mesh(phonons, count);
    const auto branches = size_t(phonons.bravais.lattice.space.dimension);
    double total = 0;
    for (const MeshWave& first : mesh.waves) {
        if (first.images == 0) continue;
        checkpoint(20 * mesh.waves.size());
        for (size_t second = 1; second < mesh.waves.size(); ++second) {
            // The second wave and the third may change places.
            const size_t third = mesh.third_of(first, mesh.waves[second]);
            if (third >= second)
                total += double(first.images) * (third > second ? 2 : 1) *
                         decay_energy(first, mesh.waves[second], mesh.waves[third], branches);
        }
    }
    return -total / (6 * square(double(mesh.waves.size())));
}

} // namespace jellium
