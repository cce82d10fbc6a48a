#include "bindings/arrays.hpp"
#include "worth/limit.hpp"
#include "core/flow_network.hpp"
#include "core/incumbent.hpp"
#include "core/service.hpp"
#include "core/structure.hpp"
#include "core/vertex_cuts.hpp"
#include "routes/needs.hpp"

namespace mlst {
namespace {

auto view(const std::vector<int>& items) {
    return nb::ndarray<nb::numpy, const int>(
        items.empty() ? static_cast<const void*>(&items) : items.data(), {items.size()});
}

void bind_graph(nb::module_& module) {
    nb::class_<Graph>(module, "Graph")
        .def("__init__",
             [](Graph* self, int size, const Pairs& edges) {
                 new (self)
                     Graph(without_gil([&] { return graph_from_edges(size, edge_span(edges)); }));
             })
        .def_prop_ro("offsets", [](const Graph& graph) { return view(graph.offsets); })
        .def_prop_ro("targets", [](const Graph& graph) { return view(graph.targets); })
        .def("components",
             [](const Graph& graph, const Vector<bool>& kept) {
                 return computed(
                     [&] { return component_labels(graph, to_mask(kept, graph.size())); });
             })
        .def("blocks",
             [](const Graph& graph, const Vector<bool>& kept) {
                 Blocks found =
                     without_gil([&] { return find_blocks(graph, to_mask(kept, graph.size())); });
                 return nb::make_tuple(to_numpy(std::move(found.is_cut_vertex)),
                                       to_numpy(std::move(found.block)),
                                       to_numpy(std::move(found.discovery)));
             })
        .def(
            "tree_from_backbone",
            [](const Graph& graph, const Vector<bool>& backbone, int root) {
                return computed([&] {
                    return tree_from_backbone(graph, to_mask(backbone, graph.size()), root);
                });
            },
            nb::arg("backbone"), nb::arg("root") = -1)
        .def("minimal_cuts_around", [](const Graph& graph, const Vector<bool>& side,
                                       const Vector<double>& weight, double limit) {
            return without_gil([&] {
                return minimal_cuts_around(graph, to_mask(side, graph.size()), to_vector(weight),
                                           limit);
            });
        });

    module.def("first_spanning_tree", [](int size, const Pairs& edges) {
        return computed([&] { return first_spanning_tree(size, edge_span(edges)); });
    });

    nb::class_<Instance, Graph>(module, "Instance")
        .def(
            "__init__",
            [](Instance* self, const Graph& graph, const Vector<Weight>& weight,
               const Vector<bool>& forced, const Vector<bool>& required, int connectivity,
               int coverage, int max_hops, const std::optional<Vector<bool>>& served,
               const std::optional<Vector<bool>>& ends, const std::optional<Vector<int>>& owners,
               int hub, const RouteNeeds* routes, const Limit* limit) {
                const int size = graph.size();
                if (weight.size() != forced.size() || (owners && owners->size() != weight.size()))
                    throw std::logic_error("the weights or the owners have the wrong length");
                new (self) Instance{graph,
                                    to_vector(weight),
                                    to_mask(forced, size),
                                    {connectivity, coverage, max_hops},
                                    to_mask(required, size),
                                    served ? to_mask(*served, size) : Mask{},
                                    {ends ? to_mask(*ends, size) : Mask{},
                                     owners ? to_vector(*owners) : std::vector<int>{}, hub},
                                    routes ? std::make_shared<RouteNeeds>(*routes) : nullptr,
                                    limit ? std::make_shared<Limit>(*limit) : nullptr};
            },
            nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
            nb::arg().none(), nb::arg().none(), nb::arg().none(), nb::arg(), nb::arg().none(),
            nb::arg().none())
        .def(
            "is_backbone",
            [](const Instance& self, const Vector<bool>& chosen) {
                return without_gil([&] { return is_backbone(self, to_mask(chosen, self.size())); });
            })
        .def("confine",
             [](const Instance& self, const Vector<bool>& allowed,
                const Vector<bool>& held) -> nb::object {
                 auto found = without_gil([&] {
                     return confine(self, to_mask(allowed, self.size()),
                                    to_mask(held, self.size()));
                 });
                 if (!found) return nb::none();
                 return nb::make_tuple(to_numpy(std::move(found->needed)),
                                       to_numpy(std::move(found->usable)));
             })
        .def("peeled",
             [](const Instance& self, const Vector<bool>& given, const Vector<float>& ranks) {
                 if (ranks.size() != given.size())
                     throw std::logic_error("the ranks have the wrong length");
                 return computed([&] {
                     Mask backbone = to_mask(given, self.size());
                     peel(self, backbone, to_vector(ranks));
                     return backbone;
                 });
             })
        .def("lone_relays",
             [](const Instance& self) { return computed([&] { return lone_relays(self); }); })
        .def("idle_vertices",
             [](const Instance& self) { return computed([&] { return idle_vertices(self); }); })
        .def("implied_leaves",
             [](const Instance& self) { return computed([&] { return implied_leaves(self); }); })
        .def("admits",
             [](const Instance& self, const Vector<bool>& relays) {
                 return without_gil([&] { return admits(self, to_mask(relays, self.size())); });
             })
        .def("dominated_vertices", [](const Instance& instance) {
            return computed([&] { return dominated_vertices(instance); });
        });
}

void bind_progress(nb::module_& module) {
    module.def("clock_seconds", clock_seconds);
    nb::class_<Budget>(module, "Budget")
        .def(nb::init<double>())
        .def("slice", &Budget::slice)
        .def("counted", &Budget::counted, nb::arg("polls") = most_weight)
        .def("stop", &Budget::stop)
        .def_prop_ro("remaining", &Budget::remaining)
        .def("pausable", &Budget::pausable)
        .def("set_paused", &Budget::set_paused)
        .def_prop_ro("expired", [](const Budget& self) { return self.remaining() <= 0; })
        .def("must_stop", [](const Budget& self) {
            return self.paused() ? without_gil([&] { return self.must_stop(); })
                                 : self.remaining() <= 0;
        });

    module.def("set_author", &begin_thread);
    nb::class_<Credit>(module, "Credit")
        .def_ro("trees", &Credit::trees)
        .def_ro("bounds", &Credit::bounds)
        .def_ro("progress", &Credit::progress);

    nb::class_<Claim>(module, "Claim")
        .def_ro("least_cost", &Claim::least_cost)
        .def_ro("pieces", &Claim::pieces);

    nb::class_<Incumbent>(module, "Incumbent")
        .def(nb::init<const Instance&>(), nb::keep_alive<1, 2>())
        .def("offer_tree",
             [](Incumbent& self, const Pairs& tree) {
                 return without_gil([&] { return self.offer_tree(to_edges(tree)); });
             })
        .def("offer_backbone",
             [](Incumbent& self, const Vector<bool>& backbone) {
                 return without_gil(
                     [&] { return self.offer_backbone(to_mask(backbone, self.instance.size())); });
             })
        .def("tighten", &Incumbent::tighten)
        .def("tree", [](const Incumbent& self) { return to_numpy(self.tree()); })
        .def("backbone", [](const Incumbent& self) { return to_numpy(self.backbone()); })
        .def("trace", &Incumbent::trace)
        .def("credits", &Incumbent::credits)
        .def("authors", &Incumbent::authors)
        .def_prop_ro("has_tree",
                     [](const Incumbent& self) { return self.value() != Incumbent::no_value; })
        .def_prop_ro("value", &Incumbent::value)
        .def_prop_ro("bound", &Incumbent::bound)
        .def_prop_ro("closed", &Incumbent::closed);
}

}  // namespace

void bind_core(nb::module_& module) {
    bind_graph(module);
    bind_progress(module);
    nb::class_<FlowNetwork>(module, "FlowNetwork")
        .def("__init__",
             [](FlowNetwork* self, int size, const Pairs& arcs, const Vector<double>& capacities) {
                 new (self) FlowNetwork(size, to_edges(arcs), to_vector(capacities));
             })
        .def("flow", &FlowNetwork::flow)
        .def("set_capacity", &FlowNetwork::set_capacity)
        .def("carries", &FlowNetwork::carries)
        .def("source_side", [](FlowNetwork& self) { return to_numpy(self.source_side()); })
        .def("sink_side", [](FlowNetwork& self) { return to_numpy(self.sink_side()); });
}

}  // namespace mlst
