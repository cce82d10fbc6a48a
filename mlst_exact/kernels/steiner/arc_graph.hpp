// The reinforced Steiner LP, and the graph that it lives on.
//
// x(v) marks a relay and b(a) an arc between relays; y(e) is the sum of an edge's two arcs. An
// artificial root has one arc, into a known relay or else into a smallest group: the
// vertices that could dominate some served one.
//   minimise  w . x
//   degree    b(into v) = x(v)
//   holds     y(e) <= x(v)          for each end v of e
//   cuts      b(into S) >= 1        for S that holds a known relay or a served vertex's group
//             b(into S) >= x(t)     for t in S.
// This is what remains of models/reinforced_steiner.py once its arcs to leaves are projected out:
// such an arc from u can carry what the edge leaves of x(u), and is in the rows of one vertex only.
// The arcs that arc_dominance.hpp replaces are zero from the start.
//
// Under a limit (worth/limit.hpp) each client's group has one more member, its waiver: a vertex
// with an arc of its own from the root, and no other. One further row limits the load. Without a
// known relay, the root has arcs to all sites.
#pragma once

#include <memory>
#include <utility>

#include "steiner/arc_dominance.hpp"
#include "worth/limit.hpp"

namespace mlst {

constexpr std::size_t most_entries = 1 << 26;  // of all rows together
constexpr std::size_t few_members = 16;        // a group of no more always has its row

// The set S of a cut row, and its t or -1.
using Cut = std::pair<std::vector<int>, int>;

// A sum of columns, each added or subtracted, that is at least `side`.
struct Row {
    enum class Kind { degree, root, hold, group, cut };  // the first two hold with equality

    Kind kind;
    int side;
    std::vector<int> added, subtracted;
    std::uint64_t key = 0;  // equal for equal cuts
    Cut cut{};
    // For a proof. Of a hold, the arc into its vertex. Of a cut or a group with a one on its right,
    // the instance's vertex that is a known relay in S, or whose closed neighbourhood lies there.
    int reason = -1;

    // A cut or a large group, which leaves the LP when it has long had no price.
    bool may_leave() const { return !cut.first.empty(); }
    bool is_equation() const { return kind <= Kind::root; }
    std::size_t entries() const { return added.size() + subtracted.size(); }
    double surplus(const std::vector<float>& value) const;
};
using RowPointer = std::shared_ptr<const Row>;

// The 0/1 bounds of the columns x and b.
struct Box {
    Mask lower, upper;

    bool operator==(const Box&) const = default;
};

// Its vertices are those that may relay, in breadth-first order so that neighbours are close in
// memory. The columns are x, the forward arcs, the backward arcs, and y.
class ArcGraph {
public:
    struct Entry {
        int tail, arc;
    };

    ArcGraph(const Incumbent& incumbent, const ArcDominance& dominance);

    int size() const { return static_cast<int>(original.size()); }
    int root() const { return size(); }
    int edge_count() const { return edge_count_; }
    int variables() const { return size() + 2 * edge_count_; }
    int columns() const { return size() + 3 * edge_count_; }
    int reverse(int arc) const { return arc + (is_forward(arc) ? edge_count_ : -edge_count_); }
    int edge_of(int arc) const { return arc + (is_forward(arc) ? 2 : 1) * edge_count_; }
    std::span<const Entry> into(int v) const {
        return {entries_.data() + offsets_[v], entries_.data() + offsets_[v + 1]};
    }

    Weight weight(int v) const { return instance.weight[original[v]]; }
    // The weight of the vertices that must relay within the box.
    Weight spent(const Box& within) const;
    bool is_waiver(int v) const { return instance.forced_leaf[original[v]]; }
    Weight load(int v) const { return instance.limit ? instance.limit->load(original[v]) : 0; }
    // What those vertices leave of the limit's capacity.
    Weight room(const Box& within) const;
    // The worth of this vertex of the instance, in relays.
    double stake(int client) const;

    std::vector<RowPointer> equations() const;
    // Of the tail of this arc into v. None if other rows imply it.
    RowPointer hold(int v, Entry entry) const;
    // `inside` is scratch, all unset.
    Row group_row(int g, Mask& inside) const;
    // b(into S) >= x(t), or >= 1 if t is -1. `inside` is set exactly on S.
    Row cut(std::span<const int> side, const Mask& inside, int t) const;

    const Instance& instance;
    std::vector<int> original, position;  // the latter is -1 for a forced leaf
    // The served vertices' closed neighbourhoods that hold no known relay, and the instance's
    // vertex of each.
    std::vector<std::vector<int>> groups;
    std::vector<int> centres;
    // Known relays and the members of groups. Some cheapest tree has no other leaves.
    Mask is_terminal;
    int anchor = 0;  // the instance's vertex at or around which the root has its arcs
    Box box;
    Weight worth_of_relay = 0;  // under a limit, about what one more would serve
    std::vector<int> added;  // by arc: the vertices that its head dominates, and its tail does not

private:
    bool is_forward(int arc) const { return arc < size() + edge_count_; }
    std::vector<int> number_vertices();

    int edge_count_ = 0;
    std::vector<int> offsets_;
    std::vector<Entry> entries_;
};

}  // namespace mlst
