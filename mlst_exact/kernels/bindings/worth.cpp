#include "bindings/arrays.hpp"
#include "worth/knapsack_search.hpp"
#include "worth/worth_annealer.hpp"

namespace mlst {

void bind_worth(nb::module_& module) {
    nb::class_<Limit>(module, "Limit")
        .def("__init__",
             [](Limit* self, int sites, bool is_on_cost, const std::vector<Vector<Weight>>& loads,
                std::vector<Weight> capacities) {
                 if (loads.empty() || loads.size() != capacities.size())
                     throw std::logic_error("each digit of the loads needs one of the capacity");
                 new (self) Limit{sites, is_on_cost, {}, std::move(capacities)};
                 for (const auto& digit : loads) self->loads.push_back(to_vector(digit));
             });
    module.def("without_spares", [](Incumbent& incumbent, const Vector<bool>& answer) {
        return computed(
            [&] { return without_spares(incumbent, to_mask(answer, incumbent.instance.size())); });
    });
    nb::class_<WorthAnnealer>(module, "WorthAnnealer")
        .def(nb::init<Incumbent&, std::uint64_t>(), nb::keep_alive<1, 2>(), Released())
        .def("construct", &WorthAnnealer::construct, Released())
        .def("guide", [](WorthAnnealer& self,
                         const Vector<float>& shares) { self.guide(to_vector(shares)); })
        .def("run", &WorthAnnealer::run, Released());
    nb::class_<KnapsackSearch>(module, "KnapsackSearch")
        .def(nb::init<Incumbent&, std::size_t>(), nb::keep_alive<1, 2>(), Released())
        .def("run", &KnapsackSearch::run, Released());
}

}  // namespace mlst
