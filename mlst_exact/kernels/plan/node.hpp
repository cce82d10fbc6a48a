// One subproblem of the plan search: what is decided, the rows that are still open, and its LP.
#pragma once

#include "core/bits.hpp"
#include "plan/rows.hpp"
#include "plan/tableau.hpp"

namespace mlst {

// The vertices that the search decides, numbered from 0.
struct Columns {
    explicit Columns(const Instance& own) : instance(own), of_vertex(own.size(), -1) {
        for (int v = 0; v < own.size(); ++v) {
            if (!own.is_undecided(v)) continue;
            of_vertex[v] = size();
            vertex.push_back(v);
            cost.push_back(own.weight[v]);
        }
    }
    int size() const { return static_cast<int>(vertex.size()); }
    int words() const { return words_for(size()); }

    const Instance& instance;
    std::vector<int> of_vertex, vertex;
    std::vector<Weight> cost;
};

// A row on the columns that are still free.
struct OpenRow {
    int need, factor;
    std::array<int, 2> extras;
    bool is_cut, in_lp = false;
    std::uint8_t idle = 0;  // the branchings for which it has been out of the LP

    bool is_met() const {
        return need <= std::min(factor, 0) * ((extras[0] >= 0) + (extras[1] >= 0));
    }
};

struct PlanNode {
    Bits chosen, free;
    Weight spent = 0;
    std::vector<OpenRow> rows;
    BitMatrix members;  // of each row. Only the free ones count
    Tableau lp;
    // The LP's objective leaves out what was spent before its start, and counts in this unit.
    Weight lp_base = 0, lp_unit = 1;

    template <class Visit>
    void for_each_member(int row, Visit visit) const {
        for (int w = 0; w < members.words; ++w)
            for (Word rest = members[row][w] & free[w]; rest; rest &= rest - 1)
                visit(64 * w + std::countr_zero(rest));
    }

    void add(const Columns& columns, const CoveringRow& stated, bool is_cut) {
        OpenRow row{stated.need, stated.factor, {-1, -1}, is_cut};
        members.data.resize(members.data.size() + members.words);
        const auto column_of = [&](int v, int coefficient) {
            const int j = columns.of_vertex[v];
            if (j < 0 ? columns.instance.required[v] : has_bit(chosen.data(), j))
                row.need -= coefficient;
            return j >= 0 && has_bit(free.data(), j) ? j : -1;
        };
        for (int v : stated.members)
            if (const int j = column_of(v, 1); j >= 0) set_bit(members[members.lines], j);
        for (int k : {0, 1})
            if (stated.extras[k] >= 0) row.extras[k] = column_of(stated.extras[k], row.factor);
        ++members.lines;
        rows.push_back(row);
    }

    void fix(const Columns& columns, int column, bool value) {
        clear_bit(free.data(), column);
        lp.fix(column, value);
        if (value) {
            set_bit(chosen.data(), column);
            spent += columns.cost[column];
            for (int r = 0; r < members.lines; ++r) rows[r].need -= has_bit(members[r], column);
        }
        const Instance& instance = columns.instance;
        if (instance.wishes.coverage == instance.wishes.connectivity && instance.spans()) return;
        for (OpenRow& row : rows)
            for (int& extra : row.extras)
                if (extra == column) extra = -1, row.need -= value * row.factor;
    }

    // The chosen vertices, and with `or_free` those that may still be.
    Mask vertices(const Columns& columns, bool or_free) const {
        Mask inside = columns.instance.required;
        const auto mark = [&](int j) { inside[columns.vertex[j]] = true; };
        for_each_bit(chosen.data(), members.words, mark);
        if (or_free) for_each_bit(free.data(), members.words, mark);
        return inside;
    }
};

}  // namespace mlst
