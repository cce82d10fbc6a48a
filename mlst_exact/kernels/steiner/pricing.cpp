#include "steiner/pricing.hpp"

#include "core/random.hpp"

namespace mlst {
namespace {

// Into each vertex: all are in play if they are few; or else so many at first, and more each round.
constexpr int few_arcs = 8, first_arcs = 6, new_arcs = 2;
constexpr std::size_t first_entries = 1 << 20;  // of the large groups
// In costs, against the best arc in play into the same vertex.
constexpr double to_enter = 0.02, to_leave = 0.05;
constexpr float least_shortfall = 0.02f;

void bring_in(const ArcGraph& graph, int v, ArcGraph::Entry entry, Iterate& iterate) {
    iterate.in_play[entry.arc] = true;
    if (RowPointer hold = graph.hold(v, entry)) iterate.rows.push_back({std::move(hold)});
}

}  // namespace

Iterate first_iterate(const ArcGraph& graph) {
    Iterate iterate{{}, std::vector<float>(graph.columns()), Mask(graph.variables())};
    for (RowPointer& row : graph.equations()) iterate.rows.push_back({std::move(row)});
    std::vector<ArcGraph::Entry> usable;
    for (int v = 0; v < graph.size(); ++v) {
        iterate.in_play[v] = true;
        usable.clear();
        for (const auto& entry : graph.into(v))
            if (graph.box.upper[entry.arc]) usable.push_back(entry);
        if (std::ssize(usable) > few_arcs && !graph.box.lower[v]) {
            std::ranges::stable_sort(usable, std::greater{}, [&](const auto& entry) {
                return entry.tail == graph.root() ? graph.instance.size() : graph.added[entry.arc];
            });
            usable.resize(first_arcs);
        }
        for (const auto& entry : usable) bring_in(graph, v, entry, iterate);
    }
    std::vector<int> order(graph.groups.size());
    std::iota(order.begin(), order.end(), 0);
    Random(0).shuffle(order);
    Mask inside(graph.size() + 1), is_stated(order.size());
    std::size_t entries = 0;
    for (int g : order) {
        const std::size_t size = graph.groups[g].size();
        is_stated[g] = size <= few_members || (entries += size * size / 4) < first_entries;
    }
    for (int g = 0; g < std::ssize(order); ++g)
        if (is_stated[g])
            iterate.rows.push_back({std::make_shared<Row>(graph.group_row(g, inside))});
    return iterate;
}

int exchange_arcs(const ArcGraph& graph, const DualBound& dual, const Box& box, Iterate& iterate) {
    Mask is_held(graph.variables());
    for (const auto& priced : iterate.rows)
        if (priced.row->kind == Row::Kind::hold && priced.price > 1e-6f)
            is_held[graph.reverse(priced.row->reason)] = true;
    // Under a limit most vertices are unused, and the prices gather on a few.
    const int most_new = new_arcs * (graph.instance.limit ? 32 : 1);
    const double margin = to_leave * (graph.instance.limit ? 10 : 1);
    int count = 0;
    std::vector<std::pair<double, int>> waiting;
    for (int v = 0; v < graph.size(); ++v) {
        const auto entries = graph.into(v);
        if (std::ssize(entries) <= few_arcs || !box.upper[v]) continue;
        double best = Costs::most;
        for (const auto [tail, arc] : entries)
            if (box.upper[arc] && iterate.in_play[arc]) best = std::min(best, dual.reduced(arc));
        // A vertex that would stay out gains nothing from a somewhat better arc.
        const double level = box.lower[v] ? best : std::min(best, 0.0);
        waiting.clear();
        for (int i = 0; i < std::ssize(entries); ++i) {
            const int arc = entries[i].arc;
            const double reduced = dual.reduced(arc);
            if (!iterate.in_play[arc] && box.upper[arc] &&
                (reduced < level + to_enter || best == Costs::most))
                waiting.emplace_back(reduced, i);
            else if (iterate.in_play[arc] && reduced > std::max(best, level + margin) &&
                     iterate.value[arc] < 1e-4f && !is_held[arc])
                iterate.in_play[arc] = false;
        }
        const auto last = waiting.begin() + std::min<std::ptrdiff_t>(std::ssize(waiting), most_new);
        std::ranges::partial_sort(waiting, last);
        for (auto one = waiting.begin(); one != last; ++one, ++count)
            bring_in(graph, v, entries[one->second], iterate);
    }
    std::erase_if(iterate.rows, [&](const auto& priced) {
        return priced.row->kind == Row::Kind::hold &&
               !iterate.in_play[graph.reverse(priced.row->reason)];
    });
    return count;
}

std::vector<int> violated_groups(const ArcGraph& graph, const Iterate& iterate) {
    Mask is_stated(graph.instance.size()), inside(graph.size() + 1);
    std::size_t stated = 0;
    for (const auto& priced : iterate.rows)
        if (priced.row->kind == Row::Kind::group) is_stated[priced.row->reason] = true, ++stated;
    if (stated == graph.groups.size()) return {};
    std::vector<int> offsets{0};
    std::vector<std::pair<int, float>> flows;
    for (int v = 0; v < graph.size(); ++v) {
        for (const auto [tail, arc] : graph.into(v))
            if (iterate.in_play[arc] && iterate.value[arc] > 0)
                flows.emplace_back(tail, iterate.value[arc]);
        offsets.push_back(static_cast<int>(flows.size()));
    }
    std::vector<std::pair<float, int>> short_of_flow;
    for (int g = 0; g < std::ssize(graph.groups); ++g) {
        if (is_stated[graph.centres[g]]) continue;
        float flow = 0;
        for (int v : graph.groups[g]) inside[v] = true;
        for (int v : graph.groups[g])
            for (int i = offsets[v]; i < offsets[v + 1]; ++i)
                flow += inside[flows[i].first] ? 0 : flows[i].second;
        for (int v : graph.groups[g]) inside[v] = false;
        if (flow < 1 - least_shortfall) short_of_flow.emplace_back(flow, g);
    }
    std::ranges::sort(short_of_flow);
    std::vector<int> groups;
    for (const auto& [flow, g] : short_of_flow) groups.push_back(g);
    return groups;
}

}  // namespace mlst
