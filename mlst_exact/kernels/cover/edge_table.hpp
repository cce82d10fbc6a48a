// All edges of the graph, and what each would gain under given multipliers.
#pragma once

#include "cover/contraction.hpp"

namespace mlst {

// Integer multipliers of the forest relaxation.
struct ForestMultipliers {
    const Lane* row;
    const int* degree;  // by column
    int count;
};

template <class Lanes>
class EdgeTable {
public:
    static constexpr Lane unusable = -30000;

    Edges ends;
    // Of the last `price`. It leaves out the prices of cuts, and so errs on the high side.
    std::vector<Lane> gain;

    EdgeTable(const Graph& graph, const BitMatrix& adjacency) : ends(graph.edges()) {
        inside_.reset(graph.size(), words_for(static_cast<int>(ends.size())));
        for (int e = 0; e < std::ssize(ends); ++e) {
            const auto [a, b] = ends[e];
            set_bit(inside_[a], e), set_bit(inside_[b], e);
            for (int u : graph.neighbours(a))
                if (has_bit(adjacency[b], u)) set_bit(inside_[u], e);
        }
        gain.resize(64 * inside_.words);
        row_price_.resize(graph.size());
        degree_price_.resize(graph.size());
    }

    void price(const CoverNode& node, const Contraction<Lanes>& graph, ForestMultipliers prices) {
        priced_.assign(words_for(inside_.lines), 0);
        for_each_bit(graph.far_rows.data(), node.columns.words, [&](int r) {
            const int v = node.row_id[r];
            row_price_[v] = prices.row[r];
            priced_[v / 64] |= Word{prices.row[r] > 0} << v % 64;
        });
        Lanes::sum_lines(gain.data(), inside_, priced_.data(), row_price_.data());
        for (int v = 0; v < inside_.lines; ++v)
            degree_price_[v] =
                graph.column_of[v] < 0 ? 2 * unusable : prices.degree[graph.column_of[v]];
        MLST_INDEPENDENT
        for (std::size_t e = 0, end = ends.size(); e < end; ++e)
            gain[e] = static_cast<Lane>(std::max<int>(
                prices.count + degree_price_[ends[e][0]] + degree_price_[ends[e][1]] - gain[e],
                unusable));
        std::fill(gain.begin() + std::ssize(ends), gain.end(), unusable);
    }

    void find_gains_from(Lane least, Bits& found) const {
        found.resize(inside_.words);
        for (int w = 0; w < inside_.words; ++w)
            found[w] = Lanes::at_least(gain.data() + 64 * w, least);
    }

    // Visits each of these edges that is not redundant, with the columns of its ends.
    template <class Visit>
    void for_each_useful(const Bits& edges, const Contraction<Lanes>& graph, Visit visit) const {
        for_each_bit(edges.data(), inside_.words, [&](int e) {
            const int a = graph.column_of[ends[e][0]], b = graph.column_of[ends[e][1]];
            if (!graph.is_redundant(a, b)) visit(e, a, b);
        });
    }

private:
    BitMatrix inside_;  // for each vertex, the edges within its closed neighbourhood
    std::vector<Lane> row_price_;
    std::vector<int> degree_price_;
    Bits priced_;
};

}  // namespace mlst
