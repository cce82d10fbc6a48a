#include "steiner/arc_graph.hpp"

#include <ranges>

#include "core/random.hpp"

namespace mlst {

double Row::surplus(const std::vector<float>& value) const {
    double sum = -side;
    for (int j : added) sum += value[j];
    for (int j : subtracted) sum -= value[j];
    return sum;
}

// Returns the vertices that the root has an arc to.
std::vector<int> ArcGraph::number_vertices() {
    const auto rank = [&](int v) {
        return std::tuple(instance.is_served(v), instance.is_costless(v),
                          instance.degree(v) * (instance.is_costless(v) ? 1 : -1));
    };
    anchor = std::ranges::max(std::views::iota(0, instance.size()), {}, rank);
    position.assign(instance.size(), -1);
    const auto reach = [&](int v) {
        if (position[v] >= 0 || instance.forced_leaf[v]) return;
        position[v] = size();
        original.push_back(v);
    };
    reach(anchor);
    if (instance.limit && !instance.is_costless(anchor))
        for (int v = 0, read = 0; v < instance.limit->sites; ++v)
            for (reach(v); read < size(); ++read)
                std::ranges::for_each(instance.neighbours(original[read]), reach);
    else if (!instance.is_costless(anchor))
        std::ranges::for_each(instance.neighbours(anchor), reach);
    std::vector<int> starts(size());
    std::iota(starts.begin(), starts.end(), 0);
    for (int i = 0; i < size(); ++i) std::ranges::for_each(instance.neighbours(original[i]), reach);
    return starts;
}

ArcGraph::ArcGraph(const Incumbent& incumbent, const ArcDominance& dominance)
    : instance(incumbent.instance) {
    if (instance.limit) {
        const Mask best = incumbent.backbone();
        const auto count = std::count(best.begin(), best.begin() + instance.limit->sites, 1);
        Weight served = 0;
        for (int t = instance.limit->sites; t < instance.size(); ++t)
            served += best[t] ? 0 : instance.weight[t] + instance.limit->load(t);
        worth_of_relay = std::max(served / (2 * count + 1), Weight{1});
    }
    const std::vector<int> starts = number_vertices();
    const int relays = size(),
              first_client = instance.limit ? instance.limit->sites : instance.size();
    for (int t = first_client; t < instance.size(); ++t) original.push_back(t);
    Edges edges;
    for (int v : starts) edges.push_back({root(), v});
    for (int v = relays; v < size(); ++v) edges.push_back({root(), v});
    Mask grouped(instance.size());
    const auto add_group = [&](int t) {
        if (std::exchange(grouped[t], true) || !instance.is_served(t) || instance.is_costless(t))
            return;
        std::vector<int> group;
        for (int u : instance.neighbours(t)) {
            if (instance.is_costless(u)) return;
            if (position[u] >= 0) group.push_back(position[u]);
        }
        if (position[t] >= 0) group.push_back(position[t]);
        if (t >= first_client) group.push_back(relays + t - first_client);
        groups.push_back(std::move(group));
        centres.push_back(t);
    };
    for (int v = 0; v < relays; ++v)
        for (int u : instance.neighbours(original[v])) {
            if (position[u] > v) edges.push_back({v, position[u]});
            add_group(u);
        }
    add_group(original[0]);
    edge_count_ = static_cast<int>(edges.size());

    offsets_.resize(size() + 2);
    for (const Edge& edge : edges)
        for (int v : edge) ++offsets_[v + 1];
    std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
    entries_.resize(offsets_.back());
    std::vector<int> next = offsets_;
    for (int e = 0; e < edge_count_; ++e) {
        const auto [u, v] = edges[e];
        entries_[next[v]++] = {u, size() + e};
        entries_[next[u]++] = {v, reverse(size() + e)};
    }

    for (int v = 0; v <= root(); ++v)
        std::ranges::sort(entries_.begin() + offsets_[v], entries_.begin() + offsets_[v + 1], {},
                          &Entry::tail);

    box = {Mask(variables()), Mask(variables(), true)};
    for (int v = 0; v < size(); ++v) box.lower[v] = instance.is_costless(original[v]);
    is_terminal.assign(box.lower.begin(), box.lower.begin() + size());
    is_terminal.push_back(false);
    for (const auto& group : groups)
        for (int v : group) is_terminal[v] = true;
    for (const Entry& entry : into(root())) box.upper[entry.arc] = false;
    added.resize(variables());
    std::vector<int> arc_to(size() + 1);
    for (int u = 0; u < relays; ++u) {
        for (const auto [v, arc] : into(u)) arc_to[v] = reverse(arc);
        for (int at = instance.offsets[original[u]]; at < instance.offsets[original[u] + 1]; ++at)
            if (const int v = position[instance.targets[at]]; v >= 0) {
                box.upper[arc_to[v]] = dominance.replacement[at] == ArcDominance::kept;
                added[arc_to[v]] = dominance.added[at];
            }
    }
    if (starts.size() == 1)
        for (const Entry& entry : into(0)) box.upper[entry.arc] = entry.tail == root();
}

Weight ArcGraph::spent(const Box& within) const {
    Weight total = 0;
    for (int v = 0; v < size(); ++v) total += within.lower[v] * weight(v);
    return total;
}

double ArcGraph::stake(int client) const {
    const Weight worth = instance.weight[client] + instance.limit->load(client);
    return static_cast<double>(worth) / static_cast<double>(worth_of_relay);
}

Weight ArcGraph::room(const Box& within) const {
    Weight left = instance.limit ? instance.limit->capacity() : 0;
    for (int v = 0; v < size(); ++v) left -= within.lower[v] * load(v);
    return left;
}

std::vector<RowPointer> ArcGraph::equations() const {
    std::vector<RowPointer> rows;
    const auto state = [&](Row row) { rows.push_back(std::make_shared<Row>(std::move(row))); };
    Row start{Row::Kind::root, 1, {}, {}};
    for (const Entry& entry : into(root()))
        if (!is_waiver(entry.tail)) start.added.push_back(reverse(entry.arc));
    state(std::move(start));
    for (int v = 0; v < size(); ++v) {
        Row degree{Row::Kind::degree, 0, {}, {v}};
        for (const Entry& entry : into(v))
            if (box.upper[entry.arc]) degree.added.push_back(entry.arc);
        state(std::move(degree));
    }
    return rows;
}

RowPointer ArcGraph::hold(int v, Entry entry) const {
    const int u = entry.tail;
    if (u == root() || (box.lower[u] && !(box.lower[v] && u < v))) return {};
    return std::make_shared<Row>(
        Row{Row::Kind::hold, 0, {u}, {edge_of(entry.arc)}, 0, {}, reverse(entry.arc)});
}

Row ArcGraph::group_row(int g, Mask& inside) const {
    for (int v : groups[g]) inside[v] = true;
    Row row = cut(groups[g], inside, -1);
    row.kind = Row::Kind::group, row.reason = centres[g];
    if (groups[g].size() > few_members) row.cut = {groups[g], -1};
    for (int v : groups[g]) inside[v] = false;
    return row;
}

// By the degree rows, b(into S) is also x(S) - y(edges within S). The shorter form is used.
Row ArcGraph::cut(std::span<const int> side, const Mask& inside, int t) const {
    Row crossing{Row::Kind::cut, t < 0, {}, {}}, within = crossing;
    std::uint64_t key = Random(-2 - t).next();
    bool has_hub = false;  // whose arcs would take far longer to read than the row to write
    for (int v : side) {
        key += Random(v).next();
        (v == t ? crossing.subtracted : within.added).push_back(v);
        const auto entries = into(v);
        const auto take = [&](Entry entry) {
            const auto [tail, arc] = entry;
            if (!inside[tail] && box.upper[arc]) crossing.added.push_back(arc);
            if (inside[tail] && tail < v && (box.upper[arc] || box.upper[reverse(arc)]))
                within.subtracted.push_back(edge_of(arc));
        };
        if (entries.size() < 64 + 8 * side.size()) {
            std::ranges::for_each(entries, take);
            continue;
        }
        has_hub = true;
        for (int u : side)
            if (const auto at = std::ranges::lower_bound(entries, u, {}, &Entry::tail);
                at != entries.end() && at->tail == u)
                take(*at);
    }
    crossing.key = within.key = key;
    return std::move(crossing.entries() <= within.entries() && !has_hub ? crossing : within);
}

}  // namespace mlst
