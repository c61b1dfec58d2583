#include "crystal/phonons.hpp"

#include "gas/interactions.hpp"
#include "iteration/mixer.hpp"
#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// The iteration starts from each of these variances in turn. Fluctuations can steady a lattice that
// is unstable without them.
constexpr double first_variances[] = {0.12, 0.3};
// Past this variance, the sites' Gaussians have merged and the iteration has run away.
constexpr double largest_variance = 1.2;
// So many plain steps lead towards the stable solution, before the mixer takes over.
constexpr size_t plain_steps = 3;
constexpr double phonon_tolerance = 1e-10;
constexpr int most_phonon_iterations = 60;
// v is first smeared by this share of the least variance. It is tabulated anew if the variances
// have moved so far that the share has left its range.
constexpr double smeared_share = 0.8;
constexpr Range smeared_shares{0.7, 0.95};
// An eigenvalue of K that is this small against the sums that it comes from is lost in rounding.
constexpr double rounding_of_stiffness = 1e-11;

NoCrystal no_such_crystal(const Bravais& bravais, const std::string& why) {
    return NoCrystal(
        formatted("there is no %s crystal of this gas: %s", bravais.name.c_str(), why.c_str()));
}

// One round: from the fluctuations to the forces, and through the phonons back.
class PhononMap {
  public:
    PhononMap(const Bravais& bravais, const Function& v, size_t order)
        : bravais_(bravais), space_(bravais.lattice.space), v_(v), order_(order),
          zone_(bravais.zone_rule(order)),
          near_(std::make_shared<NearSites>(bravais, space_.plane() ? 2 + 1.2 * double(order)
                                                                    : 3 + 0.55 * double(order))) {}

    // The shells that `known` lacks start as far sites.
    Fluctuations extended(Fluctuations known) const {
        known.covariances.resize(near_->shells.size(), known.variance * unit_tensor(space_));
        return known;
    }

    Fluctuations operator()(const Fluctuations& given) {
        ++iterations;
        const size_t points = (space_.plane() ? 7 : 4) + order_ / 2; // of Gauss and Hermite's rule
        forces_.emplace(bravais_, near_, v_, smeared_for(given), given, points);
        covariances_.clear();
        mean_frequency_ = mean_square_ = 0;
        for (const auto [q, weight] : zone_) {
            const Eigensystem modes = modes_at(bravais_, *forces_, q);
            covariances_.push_back(modes.with([](double omega) { return 1 / omega; }));
            mean_frequency_ += weight * trace(modes.with(std::identity()));
            mean_square_ += weight * trace(covariances_.back());
        }

        // D(R) = 2 <(1 - cos q.R) omega^-1>. The wedge stands for the zone once each site's part is
        // turned back to the first of its shell, and made as symmetric as that site is.
        Fluctuations found{2 * mean_square_ / space_.dimension,
                           std::vector(near_->shells.size(), Tensor{})};
        for (const NearSites::Site& site : near_->sites) {
            Tensor part{};
            checkpoint(zone_.size());
            for (size_t n = 0; n < zone_.size(); ++n)
                part = part +
                       zone_[n].weight * (1 - std::cos(dot(zone_[n].q, site.R))) * covariances_[n];
            Tensor& total = found.covariances[site.shell];
            total = total + 2 / double(near_->shells[site.shell].pairs) *
                                rotated(part, transposed(site.rotation));
        }
        for (size_t s = 0; s < near_->shells.size(); ++s)
            found.covariances[s] = symmetrised(found.covariances[s], near_->shells[s].R);
        return found;
    }

    // After a round at those fluctuations.
    Phonons result(Fluctuations fluctuations) const {
        const double energy = mean_frequency_ / 4 + forces_->potential_energy(zone_, covariances_);
        return {bravais_,  std::move(fluctuations), *forces_, energy, mean_frequency_, mean_square_,
                iterations};
    }

    double least_variance(const Fluctuations& given) const {
        double least = given.variance;
        for (const Tensor& covariance : given.covariances)
            least = std::min(least, Eigensystem(covariance, space_).least());
        return least;
    }

    size_t iterations = 0;

  private:
    Tensor symmetrised(const Tensor& covariance, Vector R) const {
        Tensor total{};
        double count = 0;
        for (const Tensor& g : bravais_.symmetries)
            if (length(g * R - R) < 1e-6) total = total + rotated(covariance, g), ++count;
        return 1 / count * total;
    }

    const SmearedInteraction& smeared_for(const Fluctuations& given) {
        constexpr double widths_past_reach = 6;
        const double least = least_variance(given);
        if (!smeared_ || !smeared_shares.holds(smeared_->variance / least))
            smeared_.emplace(space_, v_, smeared_share * least,
                             near_->reach + widths_past_reach * std::sqrt(given.variance), order_);
        return *smeared_;
    }

    const Bravais& bravais_;
    Space space_;
    const Function& v_;
    size_t order_;
    std::vector<WeightedWave> zone_;
    std::shared_ptr<const NearSites> near_;
    std::optional<SmearedInteraction> smeared_;
    std::optional<MeanForces> forces_;
    std::vector<Tensor> covariances_; // omega^-1, over the zone
    double mean_frequency_ = 0, mean_square_ = 0;
};

Field flattened(const Fluctuations& fluctuations) {
    Field numbers{fluctuations.variance};
    for (const Tensor& covariance : fluctuations.covariances)
        for (const Vector row : covariance) numbers.insert(numbers.end(), row.begin(), row.end());
    return numbers;
}

Fluctuations unflattened(In numbers) {
    Fluctuations found{numbers[0], std::vector<Tensor>(numbers.size() / 9)};
    for (size_t n = 0; n + 1 < numbers.size(); ++n)
        found.covariances[n / 9][n / 3 % 3][n % 3] = numbers[n + 1];
    return found;
}

Phonons iterate(const Bravais& bravais, PhononMap& map, Fluctuations start, size_t plain) {
    const auto ran_away = [&] {
        return no_such_crystal(bravais, "its zero-point motion grows without bound, so it has "
                                        "melted. Use a fluid's method, or a larger rs");
    };
    for (size_t step = 0; step < plain; ++step)
        if (start = map(start); !(start.variance < largest_variance)) throw ran_away();

    Field x = flattened(start);
    const Field weights(x.size(), 1.0);
    Mixer mixer(1, weights, 1 / double(x.size()), x.size());
    const auto round = [&](In numbers, Out image) {
        const Fluctuations given = unflattened(numbers);
        if (!(map.least_variance(given) > start.variance / 20 && given.variance < largest_variance))
            return false;
        std::ranges::copy(flattened(map(given)), image.begin());
        return true;
    };
    if (!mixer.solve(x, phonon_tolerance, most_phonon_iterations, round)) throw ran_away();
    return map.result(unflattened(x));
}

} // namespace

Eigensystem modes_at(const Bravais& bravais, const MeanForces& forces, Vector q) {
    Eigensystem modes(2 * forces.stiffness(q), bravais.lattice.space);
    const double rounding = rounding_of_stiffness * forces.scale();
    if (!(modes.least() > -rounding))
        throw no_such_crystal(
            bravais, formatted("its phonon at |q| = %.3g/rs has an imaginary frequency, so the "
                               "lattice is unstable. Try another lattice, or a fluid's method",
                               length(q)));
    for (double& value : modes.values) value = std::sqrt(std::max(value, rounding / 100));
    return modes;
}

Phonons Phonons::solve(const Bravais& bravais, const Function& v, size_t order,
                       const Phonons* start) {
    PhononMap map(bravais, v, order);
    if (start) return iterate(bravais, map, map.extended(start->fluctuations), 0);
    for (size_t attempt = 0;; ++attempt) try {
            return iterate(bravais, map, map.extended({first_variances[attempt], {}}), plain_steps);
        } catch (const NotConverged&) {
            if (attempt + 1 == std::size(first_variances)) throw;
        }
}

} // namespace jellium
