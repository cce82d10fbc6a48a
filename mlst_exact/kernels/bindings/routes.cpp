#include <nanobind/stl/array.h>

#include "bindings/arrays.hpp"
#include "routes/lessons.hpp"
#include "routes/reach_losses.hpp"

namespace mlst {
namespace {

std::vector<double> by_arc(const Graph& graph, const Vector<double>& lengths) {
    if (lengths.size() != graph.targets.size())
        throw std::logic_error("the lengths do not fit the arcs");
    return to_vector(lengths);
}

}  // namespace

void bind_routes(nb::module_& module) {
    module.def("reach_losses", [](const Graph& links, const Vector<double>& lengths,
                                  const Pairs& pairs, double limit) {
        return computed(
            [&] { return reach_losses(links, by_arc(links, lengths), edge_span(pairs), limit); });
    });
    module.def("route_lengths", [](const Graph& graph, const Vector<double>& lengths,
                                   const Vector<bool>& relays, int source) {
        return computed([&] {
            std::vector<double> away(graph.size(), HUGE_VAL);
            away[checked_vertex(graph, source)] = 0;
            shorten_routes(graph, by_arc(graph, lengths), to_mask(relays, graph.size()), source,
                           HUGE_VAL, away);
            return away;
        });
    });
    nb::class_<RouteNeeds>(module, "RouteNeeds")
        .def(
            "__init__",
            [](RouteNeeds* self, const Graph& graph, const Vector<bool>& ends, int hub,
               const std::optional<Pairs>& pairs, const Vector<bool>& candidates,
               bool outlasts_relays, const Pairs& links, const Vector<int>& offsets,
               const Pairs& lost) {
                new (self) RouteNeeds{to_mask(ends, graph.size()),
                                      hub,
                                      {},
                                      to_mask(candidates, graph.size()),
                                      outlasts_relays,
                                      {}};
                if (pairs) self->pairs = to_edges(*pairs);
                const Edges all = to_edges(lost);
                for (int i = 0; const Edge& link : edge_span(links))
                    self->failures.push_back(
                        {link, {all.begin() + offsets(i), all.begin() + offsets(i + 1)}}),
                        ++i;
                self->number_arcs(graph);
            },
            nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(),
            nb::arg(), nb::arg())
        .def("limit_stretch",
             [](RouteNeeds& self, const Graph& graph, const Vector<double>& lengths,
                const Vector<bool>& fastest, double factor) {
                 const nb::gil_scoped_release released;
                 self.stretch = self.limits(graph, by_arc(graph, lengths),
                                            to_mask(fastest, graph.size()), factor, 0);
             })
        .def("limit_hops",
             [](RouteNeeds& self, const Graph& graph, const Vector<double>& lengths, int most) {
                 const nb::gil_scoped_release released;
                 self.hops = self.limits(graph, by_arc(graph, lengths), self.candidates, 0, most);
             })
        .def("unrouted_pair",
             [](const RouteNeeds& self, const Graph& graph, const Vector<bool>& relays) {
                 return without_gil([&]() -> std::optional<Edge> {
                     const auto faults =
                         RouteOracle(graph, self, 0).faults(to_mask(relays, graph.size()), 1);
                     return faults.empty() ? std::nullopt : std::optional(faults[0].pair);
                 });
             })
        .def("unavoidable", [](const RouteNeeds& self, const Graph& graph) {
            return without_gil([&] { return RouteOracle(graph, self, 0).unavoidable(); });
        });
    nb::class_<Lessons>(module, "Lessons").def(nb::init<const Instance&>(), Released());
}

}  // namespace mlst
