// How a user wants a solve done, and the limits on that.
#pragma once

#include "control/warm_start.hpp"

namespace jellium {

// A fixed grid, mesh or order is used as it is, and has a NaN error.
struct Request {
    double rtol = default_rtol;
    std::optional<Shape> grid{};
    std::optional<MeshShape> mesh{};
    std::optional<double> order{};
    size_t threads = 1;
    std::shared_ptr<WarmStart> warm{}; // that of a batch, if this solve is part of one
};

// Each gives back a user's option, or refuses it and names what is allowed.
double checked_rtol(double rtol);
size_t checked_points(const char* name, double points, size_t fewest);
MeshShape checked_mesh(MeshShape mesh);
// A classical fluid has no `gas`.
std::optional<Shape> checked_grid(std::optional<double> points, std::optional<double> dr,
                                  const Gas* gas);

} // namespace jellium
