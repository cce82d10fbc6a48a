#include "routes/suspects.hpp"

#include <map>
#include <ranges>

#include "core/structure.hpp"

namespace mlst {
namespace {

int block_of(const Blocks& blocks, int u, int v) {
    return blocks.block[blocks.discovery[u] > blocks.discovery[v] ? u : v];
}

// By block.
Mask bridges(const Blocks& blocks) {
    std::vector<int> sizes(blocks.heads.size());
    for (int block : blocks.block)
        if (block >= 0) ++sizes[block];
    Mask is_bridge(sizes.size());
    std::ranges::transform(sizes, is_bridge.begin(), [](int size) { return size == 1; });
    return is_bridge;
}

bool ends_are_candidates(const RouteNeeds& needs) {
    return std::ranges::equal(needs.is_end, needs.candidates, std::less_equal{});
}

// Without it, its relays stay joined within each block of the candidates, and each other end beside
// it that has a second candidate has a second relay.
bool parts_only_blocks(const Graph& graph, const Mask& relays, const std::vector<int>& heard,
                       const Blocks& widest, const Blocks& own, const RouteNeeds& needs, int f) {
    const Mask& candidates = needs.candidates;
    std::vector<std::pair<int, int>> blocks;  // of the candidates, and of the relays or else -1
    for (int u : graph.neighbours(f)) {
        if (!relays[u] && !needs.is_end[u]) continue;
        const auto is_other = [&](int w) { return w != f && candidates[w]; };
        if (!relays[u] && heard[u] < 2 && std::ranges::any_of(graph.neighbours(u), is_other))
            return false;
        if (relays[u] || heard[u] > 1)
            blocks.emplace_back(block_of(widest, f, u), relays[u] ? block_of(own, f, u) : -1);
    }
    std::ranges::sort(blocks, std::greater{});
    for (std::size_t i = 0; i < blocks.size(); ++i) {
        const bool is_first = i == 0 || blocks[i].first != blocks[i - 1].first;
        if (is_first ? blocks[i].second < 0
                     : blocks[i].second >= 0 && blocks[i].second != blocks[i - 1].second)
            return false;
    }
    return true;
}

}  // namespace

Suspects find_suspects(const Graph& graph, const RouteNeeds& needs, const Mask& relays,
                       bool excuses_cuts) {
    const int size = graph.size();
    const Blocks own = find_blocks(graph, relays);
    // Each vertex's way to the others is by the relay beside it that was discovered first. Those
    // ways form a tree.
    std::vector<int> heard(size), via(size, -1);
    for (int v = 0; v < size; ++v)
        for (int u : relays[v] ? graph.neighbours(v) : std::span<const int>{})
            if (++heard[u]; via[u] < 0 || own.discovery[v] < own.discovery[via[u]]) via[u] = v;
    bool is_backbone = true;
    Mask is_sole = own.is_cut_vertex;
    for (int v = 0; v < size; ++v) {
        is_backbone &=
            relays[v] ? own.discovery[v] >= 0 && heard[v] > 0 : heard[v] > 0 || !needs.is_end[v];
        if (!relays[v] && needs.is_end[v] && heard[v] == 1) is_sole[via[v]] = true;
    }
    excuses_cuts &= is_backbone && ends_are_candidates(needs);
    const Blocks widest =
        excuses_cuts ? find_blocks(graph, needs.candidates,
                                   static_cast<int>(std::ranges::find(relays, 1) - relays.begin()))
                     : Blocks{};
    Suspects found;
    for (int f = 0; f < size && needs.outlasts_relays; ++f)
        if (relays[f] && f != needs.hub && (!is_backbone || is_sole[f]) &&
            !(excuses_cuts && parts_only_blocks(graph, relays, heard, widest, own, needs, f)))
            found.relays.push_back(f);
    const auto is_used = [&](int v, int u) {
        return via[v] == u && (relays[v] || needs.is_end[v]);
    };
    const auto matters = [&](const Edge& pair) {
        return !is_backbone || is_used(pair[0], pair[1]) || is_used(pair[1], pair[0]);
    };
    const Mask is_own_bridge = bridges(own), is_widest_bridge = bridges(widest);
    const auto matters_alone = [&](int u, int v) {
        if (excuses_cuts && is_widest_bridge[block_of(widest, u, v)]) return false;
        return relays[u] && relays[v] ? is_own_bridge[block_of(own, u, v)] != 0
                                      : heard[relays[u] ? v : u] == 1;
    };
    for (int i = 0; i < std::ssize(needs.failures); ++i) {
        const Edges& lost = needs.failures[i].lost;
        if (std::ranges::any_of(lost, matters) &&
            (!is_backbone || lost.size() > 1 || matters_alone(lost[0][0], lost[0][1])))
            found.links.push_back(i);
    }
    return found;
}

Terminals find_terminals(const Graph& graph, const RouteNeeds& needs) {
    Terminals found{Mask(graph.size()), {}, needs.hub};
    if (needs.pairs) return found;
    std::vector<int> order(graph.size(), -1);
    for (int v = 0; v < graph.size(); ++v)
        if (needs.is_end[v] && needs.candidates[v] && found.root < 0) found.root = v;
    if (found.root < 0) return found;
    const Blocks blocks = find_blocks(graph, needs.candidates, found.root);
    for (int v = 0; v < graph.size(); ++v)
        if (blocks.discovery[v] >= 0) order[blocks.discovery[v]] = v;
    Mask is_cut(graph.size());
    for (int v : std::views::reverse(order)) {
        if (v < 0) continue;
        found.is_terminal[v] = needs.is_end[v] || is_cut[v] || v == found.root;
        if (found.is_terminal[v] && v != found.root) is_cut[blocks.heads[blocks.block[v]]] = true;
        if (is_cut[v] && v != found.root) found.cuts.push_back(v);
    }
    return found;
}

std::vector<std::vector<int>> doubly_needed(const Graph& graph, const RouteNeeds& needs,
                                            const Terminals& terminals) {
    Mask fails_alone(graph.targets.size());
    for (const LinkFailure& failure : needs.failures)
        for (int arc : failure.arcs) fails_alone[arc] |= failure.lost.size() == 1;
    const bool outlasts_edges = std::ranges::count(fails_alone, 0) == 0;
    if (!(needs.outlasts_relays || outlasts_edges) || needs.pairs || terminals.root < 0) return {};
    const Mask& is_terminal = terminals.is_terminal;
    const Blocks blocks = find_blocks(graph, needs.candidates, terminals.root);
    std::vector<int> counts(blocks.heads.size());
    for (std::size_t block = 0; block < counts.size(); ++block)
        counts[block] = is_terminal[blocks.heads[block]];
    for (int v = 0; v < graph.size(); ++v)
        if (blocks.block[v] >= 0) counts[blocks.block[v]] += is_terminal[v];
    std::vector<std::vector<int>> rows;
    for (int t = 0; t < graph.size(); ++t) {
        if (!is_terminal[t]) continue;
        std::map<int, std::vector<int>> around;
        for (int u : graph.neighbours(t))
            if (needs.candidates[u]) around[block_of(blocks, t, u)].push_back(u);
        for (auto& [block, row] : around) {
            const auto beside = std::ranges::count_if(row, [&](int u) { return is_terminal[u]; });
            // With a hub, routes only lead to the block's head.
            const bool has_goal = needs.hub >= 0 && std::ranges::count(row, blocks.heads[block]);
            if (1 + beside < counts[block] && !has_goal) rows.push_back(std::move(row));
        }
    }
    return rows;
}

}  // namespace mlst
