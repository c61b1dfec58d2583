#include "monte_carlo/observable.hpp"

namespace jellium {

std::vector<Observable> energy_observables(size_t particles) {
    const auto make_measure = [=]() -> Observable::Measure {
        return [=](const Walker& walker, double weight, Out sums) {
            sums[0] += weight * walker.energy.real / double(particles);
        };
    };
    using enum Observable::Average;
    return {{.name = "energy", .average = mixed, .make_measure = make_measure},
            {.name = "variational_energy", .average = variational, .make_measure = make_measure}};
}

Measured combined(double first_factor, const Measured& first, double second_factor,
                  const Measured& second) {
    const auto of = [=](In a, In b) {
        return tabulate(a.size(),
                        [=](size_t i) { return first_factor * a[i] + second_factor * b[i]; });
    };
    return {of(first.values, second.values), of(first.noise, second.noise)};
}

std::array<Observable, 2> PureObservable::observables() const {
    using enum Observable::Average;
    return {Observable{name, mixed, size, spacing, make_measure},
            Observable{"variational " + name, variational, size, spacing, make_measure}};
}

void PureObservable::extrapolate(Measurements& measured, Vector twist) const {
    const Measured variational = measured.extract("variational " + name).mapped();
    Measured& own = measured.at(name);
    own = combined(2, own, -1, variational);
    if (finish) finish(own, twist);
}

PureObservable potential_energy(size_t particles) {
    const auto make_measure = [=]() -> Observable::Measure {
        return [=](const Walker& walker, double weight, Out sums) {
            sums[0] += weight * walker.energy.potential / double(particles);
        };
    };
    return {.name = "potential_energy", .make_measure = make_measure, .spacing = 0};
}

} // namespace jellium
