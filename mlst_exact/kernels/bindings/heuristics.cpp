#include "bindings/arrays.hpp"
#include "search/backbone_annealer.hpp"
#include "search/grow.hpp"
#include "search/path_search.hpp"
#include "search/rotation_search.hpp"
#include "search/swap_search.hpp"
#include "search/window_search.hpp"

namespace mlst {

void bind_heuristics(nb::module_& module) {
    module.def("grow_by_priority", [](const Instance& instance, int start, bool by_weight) {
        return computed(
            [&] { return grow_by_priority(instance, checked_vertex(instance, start), by_weight); });
    });
    module.def("grow_by_paths", [](const Instance& instance, const Vector<float>& shares) {
        return computed([&] { return grow_by_paths(instance, to_vector(shares)); });
    });
    module.def("grow_long_paths", [](const Instance& instance) {
        return computed([&] { return grow_long_paths(instance); });
    });
    module.def("rotation_search", rotation_search, Released());
    nb::class_<BackboneAnnealer>(module, "BackboneAnnealer")
        .def(nb::init<Incumbent&, std::uint64_t>(), nb::keep_alive<1, 2>(), Released())
        .def("tilt", [](BackboneAnnealer& self,
                        const Vector<float>& factors) { self.tilt(to_vector(factors)); })
        .def("run", &BackboneAnnealer::run, Released())
        .def("publish", &BackboneAnnealer::publish, Released());
    nb::class_<WindowSearch>(module, "WindowSearch")
        .def(nb::init<Incumbent&>(), nb::keep_alive<1, 2>(), Released())
        .def("guide",
             [](WindowSearch& self, const Vector<float>& shares) {
                 without_gil([&] { self.guide(to_vector(shares)); });
             })
        .def("run", &WindowSearch::run, Released())
        .def("anneal", &WindowSearch::anneal, Released());
    nb::class_<PathSearch>(module, "PathSearch")
        .def(nb::init<Incumbent&, std::uint64_t>(), nb::keep_alive<1, 2>(), Released())
        .def("tilt",
             [](PathSearch& self, const Vector<float>& factors) { self.tilt(to_vector(factors)); })
        .def("run", &PathSearch::run, Released());
    nb::class_<SwapSearch>(module, "SwapSearch")
        .def(nb::init<Incumbent&, std::uint64_t>(), nb::keep_alive<1, 2>())
        .def("run", &SwapSearch::run, Released());
}

}  // namespace mlst
