// The edges on which the forest relaxation steps: those in use, and those that nearly pay. They are
// about a fifth of all.
#pragma once

#include "cover/edge_table.hpp"

namespace mlst {

template <class Lanes>
class Links {
public:
    int count = 0, slots = 0;  // slots past the count are inert
    Bits considered;           // the links' edges, and some redundant ones
    std::array<std::vector<int>, 2> column;
    std::array<std::vector<float>, 2> hold;  // the multiplier of "use <= share" at each end
    std::vector<float> use;
    std::vector<int> edge, row_count;
    BitMatrix rows_of_link, links_of_row;  // a row holds a link if it holds both ends

    // Takes the node's links over where they are still wanted. The table must be priced.
    void select(const CoverNode& node, const Contraction<Lanes>& graph,
                const EdgeTable<Lanes>& table, Lane least_gain) {
        const std::vector<Link>& known = node.forest.links;
        table.find_gains_from(least_gain, considered);
        for (const Link& link : known)
            if (link.use > 0 && table.gain[link.edge] > table.unusable)
                set_bit(considered.data(), link.edge);
        make_room(table.gain.size());
        count = 0;
        auto next = known.begin();
        table.for_each_useful(considered, graph, [&](int e, int a, int b) {
            while (next != known.end() && next->edge < e) ++next;
            const float half = std::max<float>(table.gain[e], 0) / (2 * CostScale::top);
            const bool is_known = next != known.end() && next->edge == e;
            put(count++, is_known ? *next : Link{e, 0, {half, half}}, a, b);
        });
        slots = 64 * words_for(count);
        for (int i = count; i < slots; ++i) put(i, {}, 0, 0);
        find_rows(graph);
    }

    void store(CoverNode& node) const {
        node.forest.links.resize(count);
        for (int i = 0; i < count; ++i)
            node.forest.links[i] = {edge[i], use[i], {hold[0][i], hold[1][i]}};
    }

private:
    void make_room(std::size_t most) {
        for (auto* values : {&edge, &column[0], &column[1], &row_count}) values->resize(most);
        for (auto* values : {&use, &hold[0], &hold[1]}) values->resize(most);
    }

    void put(int i, const Link& link, int a, int b) {
        edge[i] = link.edge, use[i] = link.use;
        column[0][i] = a, hold[0][i] = link.hold[0];
        column[1][i] = b, hold[1][i] = link.hold[1];
    }

    void find_rows(const Contraction<Lanes>& graph) {
        const int words = graph.columns.words;
        rows_of_link.reset(count, words);
        links_of_row.reset(graph.rows.lines, words_for(count));
        for (int i = 0; i < count; ++i) {
            Word* const rows = rows_of_link[i];
            for (int w = 0; w < words; ++w)
                rows[w] = graph.columns[column[0][i]][w] & graph.columns[column[1][i]][w];
            row_count[i] = count_bits(rows, words);
            for_each_bit(rows, words, [&](int r) { set_bit(links_of_row[r], i); });
        }
    }
};

}  // namespace mlst
