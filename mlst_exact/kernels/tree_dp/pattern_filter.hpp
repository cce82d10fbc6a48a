// Drops the states that a state of another group dominates: one that chooses a bag vertex more,
// saves at least that vertex's weight, and has it joined to a class. To add such a vertex to any
// backbone does no harm. Ties cannot go round in a circle, as the pattern only ever grows.
#pragma once

#include <array>

#include "core/budget.hpp"
#include "tree_dp/decomposition.hpp"
#include "tree_dp/slot_sets.hpp"

namespace mlst {

class PatternFilter {
public:
    using Weights = std::array<Weight, most_bag_vertices>;  // by slot

    // The groups of the parts must ascend by pattern.
    PatternFilter(const std::vector<Table>& parts, Slots bag, const Weights& weights,
                  const Budget& budget)
        : bag_(bag), weights_(weights), budget_(budget) {
        for (const Table& part : parts)
            for (const Group& group : part.groups)
                patterns_.push_back(group.chosen), places_.push_back({&part, &group});
    }

    Table survivors(const Table& part) const {
        Table kept;
        SlotSets unneeded;
        for (const Group& group : part.groups) {
            unneeded.clear();
            for (std::uint32_t i = group.begin; i < group.end; ++i)
                unneeded.push_back(~part.states[i].needs);
            for (Slots rest = bag_ & ~group.chosen; rest; rest &= rest - 1)
                mark_dominated(part, group, rest & -rest, unneeded);
            for (std::uint32_t i = group.begin; i < group.end; ++i)
                if (unneeded[i - group.begin] != dropped || !group.chosen)
                    kept.add(part.states[i], part.classes_of(part.states[i], group.chosen),
                             part.origins[i]);
            kept.close_group(group.chosen);
        }
        return kept;
    }

private:
    // No state with a class has this complement of needs.
    static constexpr Slots dropped = ~Slots{0};

    struct Place {
        const Table* part;
        const Group* group;
    };

    // The search has no branch to mispredict.
    const Place* find(Slots pattern) const {
        std::size_t at = 0;
        for (std::size_t size = patterns_.size(); size > 1; size -= size / 2)
            at += patterns_[at + size / 2] <= pattern ? size / 2 : 0;
        return patterns_[at] == pattern ? &places_[at] : nullptr;
    }

    void mark_dominated(const Table& part, const Group& group, Slots added,
                        SlotSets& unneeded) const {
        const Place* const place = find(group.chosen | added);
        if (!place) return;
        const Weight weight = weights_[std::countr_zero(added)];
        const State* const states = part.states.data() + group.begin;
        // Both groups are sorted by cost, so the states that a rival can undercut are a suffix.
        std::size_t first = 0;
        for (std::uint32_t r = place->group->begin; r < place->group->end; ++r) {
            if ((r - place->group->begin) % 256 == 255 && budget_.must_stop()) return;
            const State& rival = place->part->states[r];
            while (first < unneeded.size() && states[first].cost < rival.cost + weight) ++first;
            if (first == unneeded.size()) return;
            const auto wide = place->part->classes_of(rival, group.chosen | added);
            if (rival.needs & added && std::ranges::find(wide, added) != wide.end()) continue;
            unneeded.any_disjoint(first, rival.needs & ~added, [&](std::size_t i) {
                if (is_coarser(wide, part.classes_of(states[i], group.chosen)))
                    unneeded[i] = dropped;
                return false;
            });
        }
    }

    const Slots bag_;
    const Weights& weights_;
    const Budget& budget_;
    std::vector<Slots> patterns_;
    std::vector<Place> places_;
};

}  // namespace mlst
