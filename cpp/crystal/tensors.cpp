#include "crystal/tensors.hpp"

#include "linear_algebra/jacobi.hpp"

namespace jellium {

Eigensystem::Eigensystem(Tensor a, Space space)
    : count(size_t(space.dimension)), vectors(unit_tensor(space)) {
    diagonalise(a, vectors, count);
    values = {a[0][0], a[1][1], a[2][2]};
}

} // namespace jellium
