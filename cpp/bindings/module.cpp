#include "bindings/arrays.hpp"

PYBIND11_MODULE(kernels, module) {
    using namespace jellium;
    bind_interpreter(module);
    bind_filon(module);
    bind_gas(module);
    bind_curves(module);
    bind_theories(module);
    bind_input(module);
    bind_trials(module);
    bind_studies(module);
    bind_exports(module);
    bind_probes(module);
    bind_monte_carlo(module);
}
