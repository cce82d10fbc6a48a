// The edges of a frame, and what each of its nodes knows of its parts (contraction.hpp).
//
// Sixteen parts can have a label, which is a bit that their neighbours carry. A part without one is
// taken for two when a column meets it twice. That only understates the edges that a tree needs.
#pragma once

#include "cover/batch/batch.hpp"
#include "cover/contraction.hpp"

namespace mlst {

template <class Lanes>
class ForestFrame {
public:
    ForestFrame(const SharedSearch& shared, Batch<Lanes>& batch)
        : batch_(batch), instance_(shared.incumbent.instance), graph_(shared.adjacency) {}

    // The node must have a chosen vertex. Then no far vertex is in its own row.
    void frame(const CoverNode& node) {
        const int columns = node.columns.lines, rows = node.rows.lines;
        vertex_ = node.vertex;
        graph_.view(node, instance_.size());
        own_row_.assign(columns, rows);
        for_each_bit(graph_.far_rows.data(), node.columns.words, [&](int r) {
            if (const int j = graph_.column_of[node.row_id[r]]; j >= 0) own_row_[j] = r;
        });
        find_edges(node);
        at_.needs = batch_.reserve(columns);
        at_.labels = batch_.reserve(columns);
        at_.degree_prices = batch_.reserve(columns);
        at_.count_price = batch_.reserve(3 + 3 * static_cast<int>(edges_.size()));
        at_.parts = at_.count_price + 1, at_.edges = at_.count_price + 2;
    }

    void describe(const CoverNode& node, LaneState& root) const {
        const auto as_price = [](float price) { return static_cast<Lane>(price * CostScale::top); };
        for (int j = 0; j < node.columns.lines; ++j) {
            root[at_.needs + j] = static_cast<Lane>(graph_.need[j]);
            root[at_.labels + j] = static_cast<Lane>(graph_.parts_beside(j));
            if (!node.forest.degree_price.empty())
                root[at_.degree_prices + j] = as_price(node.forest.degree_price[node.vertex[j]]);
        }
        root[at_.count_price] = as_price(node.forest.count_price);
        root[at_.parts] = static_cast<Lane>(graph_.parts);
        for (int at = at_.edges; const FrameEdge& edge : edges_) {
            const auto link =
                std::ranges::lower_bound(node.forest.links, edge.number, {}, &Link::edge);
            if (link != node.forest.links.end() && link->edge == edge.number) {
                root[at] = static_cast<Lane>(link->use * Batch<Lanes>::whole_share);
                root[at + 1] = as_price(link->hold[0]), root[at + 2] = as_price(link->hold[1]);
            }
            at += 3;
        }
    }

    // The column joins the parts beside it into one.
    void choose_column(LaneState& node, int column) {
        Lane *const need = &node[at_.needs], *const labels = &node[at_.labels];
        const auto joined = static_cast<std::uint16_t>(labels[column]);
        node[at_.parts] = static_cast<Lane>(std::max(node[at_.parts] + need[column], 1));
        std::uint16_t in_use = 0;
        const int columns = static_cast<int>(vertex_.size());
        for (int j = 0; j < columns; ++j) in_use |= labels[j] & ~joined;
        const auto label = static_cast<Lane>(~in_use & (in_use + 1));
        neighbours_.clear();
        for (int v : instance_.neighbours(vertex_[column]))
            if (const int j = graph_.column_of[v]; j >= 0 && !(labels[j] & joined))
                neighbours_.push_back(j);
        for (int j = 0; joined && j < columns; ++j) {
            if (!(labels[j] & joined)) continue;
            need[j] =
                static_cast<Lane>(need[j] + std::popcount<std::uint16_t>(labels[j] & joined) - 1);
            labels[j] = static_cast<Lane>((labels[j] & ~joined) | label);
        }
        for (int j : neighbours_) --need[j], labels[j] |= label;
    }

protected:
    struct FrameEdge {
        int first, second;  // columns
        int number;
    };

    Batch<Lanes>& batch_;
    std::vector<FrameEdge> edges_;
    std::vector<int> own_row_;  // by column: that of its vertex if it is far, or else the zero
    SparseLines<Lanes, 1> other_rows_;  // by edge: those that hold both ends
    struct {
        int needs, labels, degree_prices, count_price, parts, edges;
    } at_{};  // in the state

private:
    void find_edges(const CoverNode& node) {
        const int words = node.columns.words;
        if (all_edges_.empty()) all_edges_ = instance_.edges();
        std::vector<std::pair<int, FrameEdge>> by_rows;
        for (int e = 0; e < std::ssize(all_edges_); ++e) {
            const int a = graph_.column_of[all_edges_[e][0]],
                      b = graph_.column_of[all_edges_[e][1]];
            if (a < 0 || b < 0 || graph_.is_redundant(a, b)) continue;
            int rows = 0;
            for (int w = 0; w < words; ++w)
                rows += std::popcount(node.columns[a][w] & node.columns[b][w]);
            by_rows.push_back({rows, {a, b, e}});
        }
        // For the reason of SparseLines::sort_by_length.
        std::ranges::stable_sort(by_rows, {}, &std::pair<int, FrameEdge>::first);
        edges_.clear();
        holding_.reset(static_cast<int>(by_rows.size()), words);
        for (const auto& [rows, edge] : by_rows) {
            Word* const line = holding_[static_cast<int>(edges_.size())];
            for (int w = 0; w < words; ++w)
                line[w] = node.columns[edge.first][w] & node.columns[edge.second][w];
            edges_.push_back(edge);
        }
        fill_bits(all_rows_, words, node.rows.lines);
        other_rows_.assign(holding_, all_rows_.data(), node.rows.lines);
    }

    const Instance& instance_;
    Contraction<Lanes> graph_;
    Edges all_edges_;
    std::vector<int> vertex_;
    std::vector<int> neighbours_;
    BitMatrix holding_;
    Bits all_rows_;
};

}  // namespace mlst
