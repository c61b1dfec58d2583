#include "support/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <numeric>
#include <system_error>

#include "support/interrupt.hpp"

namespace jellium {

double parallel_sum(size_t count, size_t threads, const std::function<double(size_t)>& term) {
    std::vector<double> terms(count);
    std::atomic<size_t> next = 0;
    Stop stop;
    const auto work = [&] {
        for (size_t i; (i = next++) < count;) terms[i] = term(i);
    };
    std::vector<std::future<void>> helpers;
    const auto start_helpers = [&] {
        try {
            for (size_t t = 1; t < std::min(threads, count); ++t)
                helpers.push_back(std::async(std::launch::async, [&] {
                    stop.watch();
                    work();
                }));
        } catch (const std::system_error&) { // no more threads to be had: those started will do
        }
    };
    try {
        start_helpers();
        work();
    } catch (...) {
        stop.set();
        throw;
    }
    for (auto& helper : helpers) helper.get();
    return std::accumulate(terms.begin(), terms.end(), 0.0);
}

} // namespace jellium
