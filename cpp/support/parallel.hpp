// Independent tasks on several threads. Threads live only for a call, so a process may fork between
// calls.
#pragma once

#include <functional>

#include "support/field.hpp"

namespace jellium {

// task(i) for i < count. The calling thread is one of the `threads`. If a task throws, the others
// are stopped.
void parallel_for(size_t count, size_t threads, const std::function<void(size_t)>& task);

// It is equal to the bit for any number of threads.
double parallel_sum(size_t count, size_t threads, const std::function<double(size_t)>& term);

} // namespace jellium
