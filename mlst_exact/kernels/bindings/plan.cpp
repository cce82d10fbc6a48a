#include <nanobind/stl/array.h>

#include "bindings/arrays.hpp"
#include "plan/by_cover.hpp"
#include "plan/improvement.hpp"
#include "plan/plan_search.hpp"

namespace mlst {
namespace {

std::vector<float> to_shares(const Vector<double>& values, int size) {
    if (values.size() != static_cast<std::size_t>(size))
        throw std::logic_error("the shares have the wrong length");
    return {values.data(), values.data() + size};
}

void bind_problem(nb::module_& module) {
    module.def("small_cut", [](const Graph& graph, const Vector<bool>& inside, int paths) {
        return without_gil(
            [&] { return Connectivity(graph, paths).small_cut(to_mask(inside, graph.size())); });
    });
    nb::class_<PlanProblem, Graph>(module, "PlanProblem")
        .def("__init__",
             [](PlanProblem* self, const Graph& graph, const Vector<Weight>& cost,
                const Vector<bool>& allowed, const Vector<bool>& required, int connectivity,
                int coverage, int max_hops) {
                 if (cost.size() != allowed.size())
                     throw std::logic_error("the costs have the wrong length");
                 new (self) PlanProblem{graph,
                                        to_vector(cost),
                                        to_mask(allowed, graph.size()),
                                        to_mask(required, graph.size()),
                                        connectivity,
                                        coverage,
                                        max_hops};
             })
        .def("stated_demands", stated_demands, Released());
    nb::class_<Demand>(module, "Demand")
        .def_ro("members", &Demand::members)
        .def_ro("need", &Demand::need)
        .def_ro("factor", &Demand::factor)
        .def_ro("extras", &Demand::extras);
    nb::class_<Separator>(module, "Separator")
        .def(nb::init<const PlanProblem&, std::uint64_t>(), nb::keep_alive<1, 2>())
        .def("is_plan",
             [](Separator& self, const Vector<bool>& relays) {
                 return without_gil([&] { return self.is_plan(to_mask(relays, self.sites())); });
             })
        .def("violated", [](Separator& self, const Vector<double>& values, std::size_t most) {
            return without_gil(
                [&] { return self.violated(to_shares(values, self.sites()), most); });
        });
}

template <class Search>
nb::class_<Search> bind_search(nb::module_& module, const char* name) {
    return nb::class_<Search>(module, name)
        .def(nb::init<PlanBoard&, int, std::uint64_t>(), nb::keep_alive<1, 2>(), Released())
        .def("refute", &Search::refute, Released())
        .def_prop_ro("nodes", &Search::nodes);
}

}  // namespace

void bind_plan(nb::module_& module) {
    bind_problem(module);
    nb::class_<PlanBoard>(module, "PlanBoard")
        .def(
            "__init__",
            [](PlanBoard* self, const PlanProblem& problem, const Vector<bool>& first) {
                new (self) PlanBoard(problem, to_mask(first, problem.size()));
            },
            nb::keep_alive<1, 2>())
        .def("offer",
             [](PlanBoard& self, const Vector<bool>& relays) {
                 return self.offer(to_mask(relays, self.problem.size()));
             })
        .def("tighten", &PlanBoard::tighten)
        .def("relays", [](const PlanBoard& self) { return to_numpy(self.relays()); })
        .def_prop_ro("cost", &PlanBoard::cost)
        .def_prop_ro("bound", &PlanBoard::bound)
        .def_prop_ro("closed", &PlanBoard::closed);
    nb::class_<PlanImprovement>(module, "PlanImprovement")
        .def(nb::init<PlanBoard&, std::uint64_t>(), nb::keep_alive<1, 2>())
        .def("walk", &PlanImprovement::walk, Released())
        .def("construct",
             [](PlanImprovement& self, const Vector<bool>& plan, const Budget& budget) {
                 without_gil([&] { self.construct(to_mask(plan, self.sites()), budget); });
             })
        .def("run", &PlanImprovement::run, Released());
    bind_search<PlanSearch>(module, "PlanSearch");
    bind_search<PlanByCover>(module, "PlanByCover").def_static("suits", &PlanByCover::suits);
}

}  // namespace mlst
