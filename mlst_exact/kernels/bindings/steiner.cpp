#include "bindings/arrays.hpp"
#include "steiner/steiner_search.hpp"
#include "steiner/subset_dp.hpp"

namespace mlst {

void bind_steiner(nb::module_& module) {
    module.def("fits_steiner", fits_steiner);
    module.def("subset_dp", subset_dp, Released());
    nb::class_<SteinerStatus>(module, "SteinerStatus")
        .def_ro("root_is_done", &SteinerStatus::root_is_done)
        .def_ro("root_rounds", &SteinerStatus::root_rounds)
        .def_ro("root_cost", &SteinerStatus::root_cost)
        .def_ro("nodes", &SteinerStatus::nodes)
        .def_ro("cuts", &SteinerStatus::cuts)
        .def_ro("separation_seconds", &SteinerStatus::separation_seconds);
    nb::class_<SteinerSearch>(module, "SteinerSearch")
        .def(
            "__init__",
            [](SteinerSearch* self, Incumbent& incumbent, std::size_t memory_bytes,
               const Budget* for_dominance, nb::handle store) {
                const ArcDominance dominance(incumbent.instance, for_dominance);
                new (self) SteinerSearch(incumbent, memory_bytes, dominance, piece_store(store));
            },
            nb::arg("incumbent"), nb::arg("memory_bytes"),
            nb::arg("for_dominance").none() = nb::none(), nb::arg("store").none() = nb::none(),
            nb::keep_alive<1, 2>(), nb::keep_alive<1, 5>(), Released())
        .def("claim", &SteinerSearch::claim, Released())
        .def("advance", &SteinerSearch::advance, Released())
        .def("solve_root", &SteinerSearch::solve_root, Released())
        .def("status", &SteinerSearch::status)
        .def("shares", [](SteinerSearch& self) { return computed([&] { return self.shares(); }); })
        .def("rounded",
             [](SteinerSearch& self) { return computed([&] { return self.rounded(); }); })
        .def("priced_cuts", &SteinerSearch::priced_cuts, Released())
        .def("fix_by_reduced_costs", [](SteinerSearch& self) {
            Box box = without_gil([&] { return self.fix_by_reduced_costs(); });
            return nb::make_tuple(to_numpy(std::move(box.lower)), to_numpy(std::move(box.upper)));
        });
}

}  // namespace mlst
