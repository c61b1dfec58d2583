#include "bindings/interpreter.hpp"

#include <atomic>
#include <chrono>
#include <thread>

#include "bindings/arrays.hpp"
#include "support/parallel.hpp"

namespace jellium {
namespace {

// Set while this thread has given up the GIL. A kernel's own helper threads never hold it.
thread_local PyThreadState* released = nullptr;

using Clock = std::chrono::steady_clock;
// When a kernel's thread last took the GIL, or zero if one has given it up since.
std::atomic<Clock::time_point> lock_taken{};

// Between two solves, a scan's thread holds the GIL for less time than another takes to fall asleep
// and wake up. So the other stays awake for that long.
void wait_for_neighbour() {
    constexpr auto between_solves = std::chrono::microseconds(150);
    const Clock::time_point taken = lock_taken.load(std::memory_order_relaxed);
    while (lock_taken.load(std::memory_order_relaxed) == taken &&
           Clock::now() < taken + between_solves)
        std::this_thread::yield();
}

// Once Python is exiting, it ends a daemon thread that asks for the GIL by unwinding its stack,
// which C++ answers by aborting. Such a thread sleeps here instead, until the process is gone.
[[gnu::noinline]] void take_lock(PyThreadState* state) {
    struct Sleeper {
        bool unwinding = true;
        ~Sleeper() {
            while (unwinding) std::this_thread::sleep_for(std::chrono::hours(1));
        }
    } sleeper;
    wait_for_neighbour();
    PyEval_RestoreThread(state);
    lock_taken.store(Clock::now(), std::memory_order_relaxed);
    sleeper.unwinding = false;
}

PyThreadState* give_up_lock() {
    released = PyEval_SaveThread();
    lock_taken.store({}, std::memory_order_relaxed);
    return released;
}

void check_signals() {
    if (!released) return;
    const Locked locked;
    if (PyErr_CheckSignals() != 0) throw Interrupted{};
}

py::object python_class(const char* name) {
    return py::module_::import("jellium._base.errors").attr(name);
}

void raise_as(const char* error, const NotConverged& failure) {
    const py::object type = python_class(error);
    py::set_error(type, type(failure.what(), failure.residual));
}

void translate(std::exception_ptr thrown) {
    try {
        if (thrown) std::rethrow_exception(thrown);
    } catch (const NoCrystal& failure) {
        raise_as("NoCrystal", failure);
    } catch (const NotConverged& failure) {
        raise_as("ConvergenceError", failure);
    } catch (const FarOutsideRange& refusal) {
        py::set_error(python_class("FarOutsideRange"), refusal.what());
    } catch (const UserRefusal& refusal) {
        py::error_already_set(refusal.original).restore();
    } catch (const std::bad_alloc&) {
        PyErr_SetString(PyExc_MemoryError, "out of memory: try fewer points, or fewer threads");
    } catch (const Interrupted&) {
        if (!PyErr_Occurred()) PyErr_SetNone(PyExc_KeyboardInterrupt);
    }
}

} // namespace

Unlocked::Unlocked() : state_(give_up_lock()) {}

Unlocked::~Unlocked() {
    released = nullptr;
    take_lock(state_);
}

Locked::Locked() : taken_(released) {
    if (taken_) take_lock(std::exchange(released, nullptr));
}

Locked::~Locked() {
    if (taken_) give_up_lock();
}

Callback::Callback(const py::function& function)
    : function_(new py::function(function), [](py::function* unused) {
          const Locked locked;
          delete unused;
      }) {}

py::tuple caveats_of(const std::vector<Warning>& warnings) {
    py::tuple caveats(warnings.size());
    for (size_t i = 0; i < warnings.size(); ++i)
        caveats[i] = python_class("Caveat")(warnings[i].kind, warnings[i].text);
    return caveats;
}

void bind_interpreter(py::module_& module) {
    set_interrupt_hook(check_signals);
    py::register_local_exception_translator(translate);
    py::class_<Team>(module, "Team")
        .def(py::init<>())
        .def("join", &Team::join)
        .def("lend", &Team::lend)
        .def("stop", [](Team& self) { self.stop.set(); })
        .def("is_stopped", [](const Team& self) { return self.stop.is_set(); });
}

} // namespace jellium
