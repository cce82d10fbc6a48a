// The search below one node, the frame, in batches of nodes (batch/search.hpp), as a worker sees
// it.
#pragma once

#include <memory>
#include <optional>

#include "cover/node.hpp"
#include "cover/node_bound.hpp"

namespace mlst {

class BatchedSearch {
public:
    virtual ~BatchedSearch() = default;

    // Takes a node that has just been bounded at this scale, if it suits. The node must
    // have a chosen vertex, and stay as it is until no node is open.
    virtual bool adopt(const CoverNode& frame, CostScale scale) = 0;
    // Bounds the newest nodes, for backbones cheaper than `cutoff`. Returns how many those were.
    virtual int step(Weight cutoff) = 0;
    virtual int open_nodes() const = 0;
    virtual std::size_t bytes() const = 0;
    virtual Subproblem take_oldest() = 0;
    // A node that has met all rows of the frame. It may not be connected.
    virtual std::optional<Subproblem> take_cover() = 0;
};

// Tells a worker when to use batches. They find no cuts, so they do not pay where the cuts of
// single nodes fetch a price, as on planar graphs. (The rows around chosen vertices are no sign:
// they fetch one deep in any search.) Nor do they pay where many of their covers are not connected;
// they then get another try once the search is twice as long.
class BatchTrial {
public:
    explicit BatchTrial(std::int64_t first_due) : due_(first_due) {}

    bool is_due(std::int64_t work) const {
        // To use them wrongly can double the time, and to shun them wrongly costs far more. So a
        // long search ignores the prices.
        const bool cuts_matter = work < long_search && cut_price_ * least_price_ratio > price_;
        return due_ == 0 || (work >= due_ && !cuts_matter);
    }
    bool has_failed() const { return covers_ > spare_covers + nodes_ / nodes_per_cover; }

    void count_prices(const CoverNode& node, const NodeBound& bound, int vertices) {
        const auto prices = std::span(bound.multiplier).first(node.rows.lines);
        price_ += std::accumulate(prices.begin(), prices.end(), 0);
        for (int r = node.rows.lines - 1; r >= 0 && node.row_id[r] >= vertices; --r)
            if (node.is_optional[r]) cut_price_ += prices[r];
    }
    void count_nodes(int nodes) { nodes_ += nodes; }
    void count_cover() { ++covers_; }
    void postpone(std::int64_t work) { due_ = 2 * work, nodes_ = covers_ = 0; }

private:
    // Tuned on random, geometric and grid graphs.
    static constexpr int least_price_ratio = 200, long_search = 20000, spare_covers = 10,
                         nodes_per_cover = 300;

    std::int64_t due_, nodes_ = 0, covers_ = 0, price_ = 0, cut_price_ = 0;
};

}  // namespace mlst
