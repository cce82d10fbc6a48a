#include <nanobind/stl/array.h>

#include "bindings/arrays.hpp"
#include "plan/cut_bound.hpp"
#include "plan/exchange_search.hpp"
#include "plan/local_cuts.hpp"
#include "plan/pivots.hpp"
#include "plan/plan_search.hpp"
#include "plan/row_search.hpp"

namespace mlst {

void bind_plan(nb::module_& module) {
    module.def("small_cut", [](const Graph& graph, const Vector<bool>& inside, int paths) {
        return without_gil(
            [&] { return Connectivity(graph, paths).small_cut(to_mask(inside, graph.size())); });
    });
    module.def("far_pair", [](const Instance& instance, const Vector<bool>& given) {
        const Mask relays = to_mask(given, instance.size());
        return without_gil([&]() -> std::optional<std::array<int, 3>> {
            const auto pair = Routes(instance).far_pair(relays);
            if (!pair) return std::nullopt;
            const auto [first, second] = std::minmax((*pair)[0], (*pair)[1]);
            return {{first, second, hops_from(instance, relays, first)[second]}};
        });
    });
    module.def("hops_from", [](const Instance& instance, const Vector<bool>& relays, int source) {
        return computed([&] {
            return hops_from(instance, to_mask(relays, instance.size()),
                             checked_vertex(instance, source));
        });
    });
    module.def("stated_rows", stated_rows, Released());
    module.def("tighten_by_local_cuts", tighten_by_local_cuts, Released());
    module.def("local_cut", [](const Instance& instance, int site, const Vector<double>& shares,
                               int reach) {
        if (std::cmp_not_equal(shares.size(), instance.size()))
            throw std::logic_error("the shares have the wrong length");
        return LocalCuts(instance).around(checked_vertex(instance, site), to_vector(shares), reach);
    });
    nb::class_<CoveringRow>(module, "CoveringRow")
        .def_ro("members", &CoveringRow::members)
        .def_ro("need", &CoveringRow::need)
        .def_ro("factor", &CoveringRow::factor)
        .def_ro("extras", &CoveringRow::extras);
    nb::class_<Separator>(module, "Separator")
        .def(nb::init<const Instance&, std::uint64_t>(), nb::keep_alive<1, 2>())
        .def("repaired",
             [](Separator& self, const Vector<bool>& given, const Budget& budget) {
                 Mask relays = to_mask(given, self.sites());
                 CoveringRows missed;
                 const bool is_plan =
                     without_gil([&] { return self.repair(relays, budget, missed); });
                 return nb::make_tuple(is_plan ? to_numpy(std::move(relays)) : nb::none(), missed);
             })
        .def("violated", [](Separator& self, const Vector<double>& values, std::size_t most) {
            if (values.size() != static_cast<std::size_t>(self.sites()))
                throw std::logic_error("the shares have the wrong length");
            const std::vector<float> shares(values.data(), values.data() + values.size());
            return without_gil([&] { return self.violated(shares, most); });
        });
    nb::class_<ExchangeSearch>(module, "ExchangeSearch")
        .def(nb::init<Incumbent&, std::uint64_t>(), nb::keep_alive<1, 2>())
        .def("construct",
             [](ExchangeSearch& self, const Vector<bool>& plan, const Vector<bool>& backbone,
                const Budget& budget) {
                 const nb::gil_scoped_release released;
                 self.construct(to_mask(plan, self.sites()), to_mask(backbone, self.sites()),
                                budget);
             })
        .def("run", &ExchangeSearch::run, Released());
    nb::class_<RowSearch>(module, "RowSearch")
        .def(nb::init<Incumbent&, std::uint64_t>(), nb::keep_alive<1, 2>())
        .def("run", &RowSearch::run, Released());
    nb::class_<PlanSearch>(module, "PlanSearch")
        .def(nb::init<Incumbent&, int, std::uint64_t>(), nb::keep_alive<1, 2>(), Released())
        .def("refute", &PlanSearch::refute, Released())
        .def_prop_ro("nodes", &PlanSearch::nodes);
}

}  // namespace mlst
