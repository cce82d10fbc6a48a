#include "bindings/arrays.hpp"

NB_MODULE(_native, module) {
    // A solve that is still unwinding at exit holds objects; that is no leak worth a warning.
    nanobind::set_leak_warnings(false);
    mlst::bind_core(module);
    mlst::bind_heuristics(module);
    mlst::bind_papers(module);
    mlst::bind_engines(module);
    mlst::bind_steiner(module);
    mlst::bind_plan(module);
    mlst::bind_routes(module);
    mlst::bind_worth(module);
}
