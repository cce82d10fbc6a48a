// Collects the candidates of one group and keeps those that no other dominates. One state
// dominates another if it costs no more, leaves no more undominated, and has coarser classes.
#pragma once

#include "core/budget.hpp"
#include "tree_dp/slot_sets.hpp"

namespace mlst {

class GroupFilter {
public:
    explicit GroupFilter(const Budget& budget) : budget_(budget) {}

    void begin(Slots chosen) {
        chosen_ = chosen;
        candidates_.clear();
        classes_.clear();
        sift_at_ = first_sift;
    }

    void add(Weight cost, Slots undominated, std::span<const Slots> classes, Origin origin) {
        Slots needs = undominated;
        const auto first = static_cast<std::uint32_t>(classes_.size());
        for (Slots members : classes) needs |= members & -members, classes_.push_back(members);
        candidates_.push_back(
            {{cost, needs, first}, origin, count_slots(needs), static_cast<int>(classes.size())});
        if (candidates_.size() >= sift_at_) sift(), compact();
    }

    void append_to(Table& table) {
        if (candidates_.size() > 1) sift();
        for (const Candidate& kept : candidates_)
            table.add(kept.state, classes_of(kept), kept.origin);
        table.close_group(chosen_);
    }

private:
    static constexpr std::size_t first_sift = 4096;

    struct Candidate {
        State state;
        Origin origin;
        int need_count, class_count;
    };

    std::span<const Slots> classes_of(const Candidate& candidate) const {
        return {classes_.data() + candidate.state.first_class,
                static_cast<std::size_t>(candidate.class_count)};
    }

    bool dominated(const Candidate& candidate) const {
        // Coarser classes have fewer lowest slots, so one test of `needs` rules out most states.
        return kept_needs_.any_disjoint(0, ~candidate.state.needs, [&](std::size_t i) {
            return is_coarser(classes_of(candidates_[i]), classes_of(candidate));
        });
    }

    // In this order a state comes after all that dominate it.
    void sift() {
        std::ranges::sort(candidates_, [](const Candidate& a, const Candidate& b) {
            return a.state.cost != b.state.cost ? a.state.cost < b.state.cost
                                                : a.need_count < b.need_count;
        });
        kept_needs_.clear();
        for (std::size_t i = 0; i < candidates_.size(); ++i) {
            if (i % 1024 == 1023 && budget_.must_stop())
                break;  // the whole table is then discarded
            if (dominated(candidates_[i])) continue;
            candidates_[kept_needs_.size()] = candidates_[i];
            kept_needs_.push_back(candidates_[i].state.needs);
        }
        candidates_.resize(kept_needs_.size());
        sift_at_ = first_sift + 4 * candidates_.size();
    }

    void compact() {
        std::vector<Slots> packed;
        for (Candidate& kept : candidates_) {
            const auto own = classes_of(kept);
            kept.state.first_class = static_cast<std::uint32_t>(packed.size());
            packed.insert(packed.end(), own.begin(), own.end());
        }
        classes_ = std::move(packed);
    }

    const Budget& budget_;
    Slots chosen_ = 0;
    std::vector<Candidate> candidates_;
    std::vector<Slots> classes_;
    SlotSets kept_needs_;
    std::size_t sift_at_ = first_sift;
};

}  // namespace mlst
