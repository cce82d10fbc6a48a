#include "bindings/arrays.hpp"
#include "papers/constructions.hpp"
#include "papers/tree_moves.hpp"

namespace mlst {

// Moves keep the GIL: one takes microseconds, less than it costs to hand the GIL over.
void bind_papers(nb::module_& module) {
    nb::class_<Random>(module, "Random")
        .def(nb::init<std::uint64_t>())
        .def("below", &Random::below)
        .def("unit", &Random::unit);

    nb::class_<TreeMoves>(module, "TreeMoves")
        .def(
            "__init__",
            [](TreeMoves* self, const Instance& instance, const Pairs& tree, bool report_fitness) {
                if (instance.size() < 3 ||
                    tree.shape(0) + 1 != static_cast<std::size_t>(instance.size()))
                    throw std::logic_error("moves need a spanning tree on three or more vertices");
                new (self) TreeMoves(instance, to_edges(tree), report_fitness);
            },
            nb::keep_alive<1, 2>())
        .def_prop_ro("value", [](const TreeMoves& self) { return self.value(); })
        .def_prop_ro("score", [](const TreeMoves& self) { return self.score(); })
        .def("edges", [](const TreeMoves& self) { return to_numpy(self.tree.edges()); })
        .def("random_exchange", &TreeMoves::random_exchange)
        .def("improving_exchanges", &TreeMoves::improving_exchanges, Released())
        .def("one_change", &TreeMoves::one_change)
        .def("one_exchange", &TreeMoves::one_exchange)
        .def("k_change", &TreeMoves::k_change)
        .def("join_sibling_leaves", &TreeMoves::join_sibling_leaves)
        .def("relieve_branch_vertices", &TreeMoves::relieve_branch_vertices, Released())
        .def("reattach_leaf", &TreeMoves::reattach_leaf)
        .def("undo", &TreeMoves::undo);

    module.def("random_depth_first_tree", [](const Graph& graph, bool least_degree_first,
                                             Random& random) {
        return computed([&] { return random_depth_first_tree(graph, least_degree_first, random); });
    });
    module.def("random_growth_tree", [](const Graph& graph, Random& random) {
        return computed([&] { return random_growth_tree(graph, random); });
    });
    module.def("combine_by_path", [](const Graph& graph, const Pairs& path_tree, const Pairs& other,
                                     int from, int to) {
        return to_numpy(combine_by_path(graph.size(), to_edges(path_tree), to_edges(other),
                                        checked_vertex(graph, from), checked_vertex(graph, to)));
    });
    module.def("repair_backbone", [](const Graph& graph, const Vector<bool>& inside, int most,
                                     bool printed_rule, Random& random, const Budget& budget) {
        auto found = without_gil([&] {
            return repair_backbone(graph, to_mask(inside, graph.size()), most, printed_rule, random,
                                   budget);
        });
        return found ? to_numpy(std::move(*found)) : nb::none();
    });
}

}  // namespace mlst
