#include "tree_dp/tree_dp.hpp"

#include <stdexcept>
#include <unordered_map>

#include "tree_dp/table_join.hpp"

namespace mlst {
namespace {

Table first_table(const Instance& instance, const Decomposition& decomposition, int name) {
    Table table;
    const auto add = [&](Slots chosen, Slots needs) {
        const auto index = static_cast<std::uint32_t>(table.states.size());
        table.groups.push_back({chosen, index, index + 1});
        table.states.push_back({0, needs, 0});
    };
    if (name == empty_table) {
        add(0, 0);
        return table;
    }
    const int v = vertex_of_table(name);
    const Slots slot = Slots{1} << decomposition.slot[v];
    table.scope = {v};
    table.classes = {slot};
    if (!instance.is_costless(v)) add(0, instance.is_served(v) ? slot : 0);
    if (!instance.forced_leaf[v]) add(slot, slot);
    return table;
}

Mask recover(const Decomposition& decomposition, const std::vector<std::vector<Origin>>& origins,
             int last, Origin origin) {
    Mask backbone(decomposition.slot.size());
    for (std::vector<std::pair<int, Origin>> stack{{last, origin}}; !stack.empty();) {
        const auto [index, from] = stack.back();
        stack.pop_back();
        const Join& join = decomposition.joins[index];
        if (from.right & Origin::chosen_bit) backbone[join.forgotten] = true;
        if (join.left >= 0) stack.emplace_back(join.left, origins[join.left][from.left]);
        if (join.right >= 0)
            stack.emplace_back(join.right, origins[join.right][from.right & ~Origin::chosen_bit]);
    }
    return backbone;
}

}  // namespace

DpOutcome tree_dp(Incumbent& incumbent, const Decomposition& decomposition, const Budget& budget,
                  int threads, std::size_t memory_bytes) {
    const Instance& instance = incumbent.instance;
    if (std::ssize(decomposition.slot) != instance.size())
        throw std::logic_error("the decomposition is not for this instance");
    std::unordered_map<int, Table> open;
    std::vector<std::vector<Origin>> origins;
    const auto take = [&](int name) {
        return name < 0 ? first_table(instance, decomposition, name)
                        : std::move(open.extract(name).mapped());
    };
    const int served = instance.served_count();
    DpOutcome outcome;
    std::size_t used = 0;
    for (int index = 0; index < std::ssize(decomposition.joins); ++index) {
        const Join& step = decomposition.joins[index];
        const Table left = take(step.left), right = take(step.right);
        TableJoin join(instance, decomposition, left, right, step.forgotten, served,
                       incumbent.backbone_cost(), budget);
        std::optional<Table> table = join.run(threads, memory_bytes - std::min(used, memory_bytes));
        outcome.out_of_memory = join.out_of_memory;
        if (!table) return outcome;
        if (join.completed)
            incumbent.offer_backbone(
                recover(decomposition, origins, index, join.completed->origin));
        outcome.states += std::ssize(table->states);
        used += table->bytes();
        used -= (step.left >= 0 ? left.bytes() : 0) + (step.right >= 0 ? right.bytes() : 0);
        origins.push_back(std::move(table->origins));
        open.emplace(index, std::move(*table));
    }
    incumbent.tighten(incumbent.value());
    return outcome;
}

}  // namespace mlst
