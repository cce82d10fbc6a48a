// Joins two tables, applies the edges inside their common bag, and may eliminate one vertex.
// An edge may be applied in several joins: connecting and dominating twice does no harm.
#pragma once

#include <atomic>
#include <mutex>
#include <optional>

#include "tree_dp/group_filter.hpp"
#include "tree_dp/pattern_filter.hpp"

namespace mlst {

class TableJoin {
public:
    struct Backbone {
        Weight cost;
        Origin origin;
    };
    std::optional<Backbone> completed;  // the cheapest whole backbone that ends in this join
    std::atomic<bool> out_of_memory{false};

    // The instance has so many served vertices. States that cost `cutoff` or more are dropped.
    TableJoin(const Instance& instance, const Decomposition& decomposition, const Table& left,
              const Table& right, int forgotten, int served, Weight cutoff, const Budget& budget);

    // Nothing if the budget or the memory ran out.
    std::optional<Table> run(int threads, std::size_t memory_bytes);

private:
    struct Pair {
        Slots outcome;
        std::uint32_t left, right;  // groups
    };

    bool match_groups(std::size_t memory_bytes);
    void join_pairs(std::size_t begin, std::size_t end, Table& part, GroupFilter& filter);
    void join_groups(const Group& left, const Group& right, GroupFilter& filter);
    std::vector<Table> survivors(const std::vector<Table>& parts, int threads) const;
    void concatenate(std::vector<Table>& parts);

    const Table &left_, &right_;
    const Budget& budget_;
    Table joined_;
    std::array<Slots, most_bag_vertices> adjacent_{};
    PatternFilter::Weights weights_{};
    Slots left_slots_ = 0, right_slots_ = 0, forgotten_slot_ = 0;
    Weight forgotten_weight_ = 0, cutoff_;
    bool sees_all_served_;
    std::vector<Pair> pairs_;
    std::size_t work_ = 0;
    std::mutex mutex_;
};

}  // namespace mlst
