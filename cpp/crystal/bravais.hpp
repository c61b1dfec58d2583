// The lattices of a Wigner crystal, each with its symmetry. In this folder, lengths are in
// Wigner-Seitz radii and H = -Sum del^2 + Sum v, so that energies are in Ry / rs^2.
#pragma once

#include "crystal/tensors.hpp"

namespace jellium {

struct WeightedWave {
    Vector q;
    double weight;
};

// Immutable.
class Bravais {
  public:
    // One of "hexagonal" and "square" in a plane, or of "bcc" and "fcc" in space. An empty name
    // stands for the lattice of the Coulomb crystal, which is the first of each pair.
    Bravais(const std::string& name, Space space);

    // For the mean over the zone of a function that has the lattice's symmetry. Its points lie in
    // the irreducible wedge, and crowd towards q = 0, where the phonons are singular.
    std::vector<WeightedWave> zone_rule(size_t order) const;
    // The shortest wave that differs from q by a reciprocal vector.
    Vector in_zone(Vector q) const;
    // Which of two antiferromagnetic sublattices a site belongs to.
    bool has_spin_down(Vector site) const;
    // Between nearest neighbours.
    double spacing() const { return 2 * lattice.radius; }

    std::string name;
    Lattice lattice; // of one particle to a cell
    std::vector<Tensor> symmetries;

  private:
    struct Record;
    explicit Bravais(const Record& record);
    static const Record& record_of(const std::string& name, Space space);

    const Record& record_;
    std::vector<Vector> nearest_waves_;
};

} // namespace jellium
