#include "monte_carlo/observable.hpp"

namespace jellium {

std::vector<Observable> energy_observables(size_t particles) {
    const auto make_measure = [=]() -> Observable::Measure {
        return [=](const Walker& walker, double weight, Out sums) {
            sums[0] += weight * walker.energy / double(particles);
        };
    };
    using enum Observable::Average;
    return {{.name = "energy", .average = mixed, .make_measure = make_measure},
            {.name = "variational_energy", .average = variational, .make_measure = make_measure}};
}

} // namespace jellium
