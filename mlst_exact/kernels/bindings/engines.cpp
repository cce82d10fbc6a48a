#include "bindings/arrays.hpp"
#include "core/structure.hpp"
#include "cover/cover_search.hpp"
#include "cover/sparse_bound.hpp"
#include "fujie/degree_bound.hpp"
#include "fujie/fujie_search.hpp"
#include "search/small_graphs.hpp"
#include "tree_dp/tree_dp.hpp"

namespace mlst {

using namespace nb::literals;

void bind_engines(nb::module_& module) {
    module.def("spanning_tree_bound", spanning_tree_bound, Released());
    module.def("bounding_tree", [](const Instance& instance) {
        return computed([&] { return bounding_tree(instance); });
    });
    module.attr("SMALL_GRAPH_MOST_VERTICES") = small_graph_most_vertices;
    module.def("leafiest_small_tree", [](int size, const Pairs& edges) -> nb::object {
        auto found = leafiest_small_tree(graph_from_edges(size, edge_span(edges)));
        if (!found) return nb::none();
        return nb::make_tuple(to_numpy(std::move(found->tree)), found->degree_one,
                              found->articulation, found->dominance);
    });
    module.def("small_hamiltonian_path", [](int size, const Pairs& edges) {
        auto path = small_hamiltonian_path(graph_from_edges(size, edge_span(edges)));
        return path ? to_numpy(std::move(*path)) : nb::none();
    });
    module.def("tighten_by_degree_prices", tighten_by_degree_prices, Released());
    module.def("fujie_search", fujie_search, Released());
    module.def("tighten_by_neighbourhood_rows", tighten_by_neighbourhood_rows, Released());

    nb::class_<Decomposition>(module, "Decomposition")
        .def_ro("width", &Decomposition::width)
        .def_ro("work", &Decomposition::work);
    nb::class_<DpOutcome>(module, "DpOutcome")
        .def_ro("out_of_memory", &DpOutcome::out_of_memory)
        .def_ro("states", &DpOutcome::states);
    module.def("find_decomposition", find_decomposition, Released());
    module.def("tree_dp", tree_dp, Released());

    module.attr("COVER_SEARCH_MOST_VERTICES") = cover_search_most_vertices;
    module.def("cover_search_takes", cover_search_takes);
    module.def("instruction_sets", instruction_sets);
    nb::enum_<Relaxation>(module, "Relaxation")
        .value("UNDECIDED", Relaxation::undecided)
        .value("ROWS", Relaxation::rows)
        .value("FOREST", Relaxation::forest);
    nb::class_<CoverOutcome>(module, "CoverOutcome")
        .def_ro("finished", &CoverOutcome::finished)
        .def_ro("out_of_memory", &CoverOutcome::out_of_memory)
        .def_ro("nodes", &CoverOutcome::nodes)
        .def_ro("batched_nodes", &CoverOutcome::batched_nodes)
        .def_ro("relaxation", &CoverOutcome::relaxation)
        .def_ro("claim", &CoverOutcome::claim)
        .def_prop_ro("open", [](const CoverOutcome& outcome) {
            nb::list nodes;
            for (const Subproblem& fates : outcome.open)
                nodes.append(nb::bytes(fates.data(), fates.size()));
            return nodes;
        });
    module.def(
        "cover_search",
        [](Incumbent& incumbent, const Budget& budget, Weight target, int threads,
           std::size_t memory_bytes, const std::string& instructions, Relaxation relaxation,
           SwapSearch* local_search, nb::handle store, const Permutations& automorphisms,
           const std::vector<nb::bytes>& subproblems,
           std::optional<std::int64_t> work_before_batches, Lessons* lessons) {
            CoverSettings settings{target,     threads,      memory_bytes,       instructions,
                                   relaxation, local_search, piece_store(store), automorphisms};
            settings.work_before_batches = work_before_batches;
            settings.lessons = lessons;
            for (const nb::bytes& bytes : subproblems) {
                const auto* const fates = static_cast<const Fate*>(bytes.data());
                settings.subproblems.emplace_back(fates, fates + bytes.size());
            }
            return without_gil([&] { return cover_search(incumbent, budget, settings); });
        },
        "incumbent"_a, "budget"_a, "target"_a, "threads"_a, "memory_bytes"_a, "instructions"_a,
        "relaxation"_a, "local_search"_a.none(), "store"_a.none() = nb::none(),
        "automorphisms"_a = nb::tuple(), "subproblems"_a = nb::tuple(),
        "work_before_batches"_a.none() = CoverSettings{}.work_before_batches,
        "lessons"_a.none() = nb::none());
}

}  // namespace mlst
