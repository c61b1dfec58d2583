#include "bindings/arrays.hpp"
#include "support/failure.hpp"

PYBIND11_MODULE(kernels, module) {
    using namespace jellium;
#if defined(__clang__)
    module.attr("COMPILER") =
        formatted("Clang %d.%d.%d", __clang_major__, __clang_minor__, __clang_patchlevel__);
#else
    module.attr("COMPILER") = "GCC " __VERSION__;
#endif
    bind_interpreter(module);
    bind_kernels(module);
    bind_gas(module);
    bind_curves(module);
    bind_theories(module);
    bind_input(module);
    bind_studies(module);
    bind_exports(module);
    bind_probes(module);
    bind_trials(module);
    bind_monte_carlo(module);
    bind_calibration(module);
}
