#include "plan/separation.hpp"

#include "core/flow_network.hpp"
#include "core/structure.hpp"

namespace mlst {
namespace {

constexpr std::int64_t most_stated_pairs = 25000;
constexpr float least_violation = 0.02f, no_share = 1e-4f;

bool is_violated(const Demand& row, const std::vector<float>& share) {
    float total = 0;
    for (int v : row.members) total += share[v];
    for (int v : row.extras) total += v < 0 ? 0 : row.factor * share[v];
    return total < row.need - least_violation;
}

}  // namespace

Demands stated_demands(const PlanProblem& problem) {
    const int size = problem.size(), factor = problem.coverage - problem.connectivity;
    Demands rows;
    for (int v = 0; v < size; ++v) {
        const auto around = problem.neighbours(v);
        rows.push_back(
            {{around.begin(), around.end()}, problem.coverage, factor, {factor ? v : -1, -1}});
    }
    const std::int64_t pairs = (std::int64_t{size} * (size - 1) - std::ssize(problem.targets)) / 2;
    if (problem.max_hops != 2 || pairs > most_stated_pairs) return rows;
    for (int v = 0; v < size; ++v)
        for (int u = 0; u < v; ++u)
            if (!problem.adjacent(u, v))
                std::ranges::set_intersection(problem.neighbours(u), problem.neighbours(v),
                                              std::back_inserter(rows.emplace_back().members));
    return rows;
}

Separator::Separator(const PlanProblem& problem, std::uint64_t seed)
    : problem_(problem),
      connectivity_(problem, problem.connectivity),
      routes_(problem),
      flows_(problem),
      random_(seed) {}

bool Separator::is_plan(const Mask& relays) {
    for (int v = 0; v < problem_.size(); ++v) {
        const auto count =
            std::ranges::count_if(problem_.neighbours(v), [&](int u) { return relays[u]; });
        if (count < (relays[v] ? problem_.connectivity : problem_.coverage)) return false;
    }
    return !connectivity_.small_cut(relays) && (!problem_.max_hops || routes_.serve_all(relays));
}

// The minimal cuts between a connected side and each part that lies beyond its neighbours.
void Separator::cuts_around(const Mask& side, const Mask& alive, const std::vector<float>& share,
                            Demands& found) const {
    const int size = problem_.size(), surplus = problem_.connectivity - problem_.coverage;
    Mask beyond = alive;
    for (int v = 0; v < size; ++v) {
        if (!side[v]) continue;
        beyond[v] = false;
        for (int u : problem_.neighbours(v)) beyond[u] = false;
    }
    const std::vector<int> part = component_labels(problem_, beyond);
    std::vector<std::vector<int>> cuts(std::ranges::max(part) + 1), parts(cuts.size());
    std::vector<int> own;
    for (int v = 0; v < size; ++v) {
        if (side[v]) own.push_back(v);
        if (beyond[v]) parts[part[v]].push_back(v);
        if (beyond[v] || !alive[v]) continue;
        for (int u : problem_.neighbours(v))
            if (beyond[u] && (cuts[part[u]].empty() || cuts[part[u]].back() != v))
                cuts[part[u]].push_back(v);
    }
    Mask in_cut(size);
    // A vertex whose relaying shows that its side has a relay, or -1 if the side must have one.
    const auto witness = [&](const std::vector<int>& vertices) {
        for (int v : vertices)
            if (std::ranges::count_if(problem_.neighbours(v), [&](int u) { return in_cut[u]; }) <
                problem_.coverage)
                return -1;
        return std::ranges::max(vertices, {}, [&](int v) { return share[v]; });
    };
    for (std::size_t p = 0; p < cuts.size(); ++p) {
        Demand row{std::move(cuts[p]), problem_.connectivity};
        if (surplus > 0) {
            for (int v : row.members) in_cut[v] = true;
            row.factor = -surplus;
            row.extras = {witness(own), witness(parts[p])};
            for (int v : row.extras) row.need -= v < 0 ? 0 : surplus;
            for (int v : row.members) in_cut[v] = false;
        }
        if (is_violated(row, share)) found.push_back(std::move(row));
    }
}

Demands Separator::violated_by(const Mask& relays, const Mask& alive,
                               const std::vector<float>& share, std::size_t most) {
    Demands found;
    if (const auto cut = connectivity_.small_cut(relays)) {
        Mask rest = relays, side(problem_.size());
        for (int v : *cut) rest[v] = false;
        const std::vector<int> part = component_labels(problem_, rest);
        std::vector<float> whole(relays.begin(), relays.end());
        for (int v = 0; v < problem_.size(); ++v) whole[v] *= std::max(share[v], 1.0f);
        for (int p = std::ranges::max(part); p >= 0 && found.size() < most; --p) {
            for (int v = 0; v < problem_.size(); ++v) side[v] = part[v] == p;
            cuts_around(side, alive, whole, found);
        }
    }
    if (problem_.max_hops && found.size() < most)
        for (Edge pair : routes_.far_pairs(relays, most - found.size(), random_))
            found.push_back({routes_.cut(pair, relays, alive, share).value()});
    return found;
}

Demands Separator::violated(const std::vector<float>& share, std::size_t most) {
    Mask relays(problem_.size());
    for (int v = 0; v < problem_.size(); ++v) relays[v] = share[v] > 0.5f;
    Demands found = violated_by(relays, problem_.allowed, share, most);
    std::erase_if(found, [&](const Demand& row) { return !is_violated(row, share); });
    if (found.size() >= most) return found;
    std::ranges::move(vertex_cuts(share, problem_.allowed, most), std::back_inserter(found));
    std::ranges::move(hop_cuts(share, problem_.allowed, most, true), std::back_inserter(found));
    return found;
}

Demands Separator::hop_cuts(const std::vector<float>& share, const Mask& alive, std::size_t most,
                            bool is_thorough) {
    if (!problem_.max_hops) return {};
    Demands found = flow_cuts(share, alive, most);
    if (is_thorough || !flows_.fits())
        for (float threshold : {0.0f, 0.15f, 0.3f, 0.5f})
            if (2 * found.size() < most)
                std::ranges::move(route_cuts(share, alive, threshold, most),
                                  std::back_inserter(found));
    return found;
}

Demands Separator::route_cuts(const std::vector<float>& share, const Mask& alive, float threshold,
                              std::size_t most) {
    Mask relays(problem_.size());
    for (int v = 0; v < problem_.size(); ++v) relays[v] = share[v] > threshold;
    Demands found;
    std::size_t misses = 0;
    for (Edge pair : routes_.far_pairs(relays, 2 * most, random_, &share)) {
        Demand row{routes_.cut(pair, relays, alive, share).value()};
        if (is_violated(row, share))
            found.push_back(std::move(row));
        else
            ++misses;
        if (found.size() == most || 4 * misses > most + 4 * found.size()) break;
    }
    return found;
}

Demands Separator::flow_cuts(const std::vector<float>& share, const Mask& alive, std::size_t most) {
    if (!flows_.fits()) return {};
    constexpr int limit = RouteFlows::whole * 7 / 6;  // as a flow overstates its cut
    Demands found;
    Mask used(problem_.size());
    std::size_t misses = 0;
    for (const auto& [flow, pair] : flows_.weak_pairs(share, limit)) {
        if (used[pair[0]] && used[pair[1]]) continue;
        used[pair[0]] = used[pair[1]] = true;
        const auto cut = routes_.cut(pair, flows_.uncut(pair), alive, share);
        if (cut && is_violated({*cut}, share))
            found.push_back({*cut});
        else
            ++misses;
        if (found.size() == most || misses > 2 + found.size()) break;
    }
    return found;
}

// Minimum cuts from a vertex of greatest share, on the vertices that have one. Vertex i of these
// becomes an arc from 2i to 2i + 1.
Demands Separator::vertex_cuts(const std::vector<float>& share, const Mask& alive,
                               std::size_t most) {
    std::vector<int> support, place(problem_.size(), -1);
    for (int v = 0; v < problem_.size(); ++v)
        if (share[v] > no_share) support.push_back(v);
    if (support.empty()) return {};
    random_.shuffle(support);
    std::ranges::stable_sort(support, std::greater{}, [&](int v) { return share[v]; });
    const int count = static_cast<int>(support.size()), need = problem_.connectivity;
    for (int i = 0; i < count; ++i) place[support[i]] = i;
    Edges arcs;
    std::vector<double> capacities;
    for (int i = 0; i < count; ++i) {
        arcs.push_back({2 * i, 2 * i + 1});
        capacities.push_back(share[support[i]]);
        for (int u : problem_.neighbours(support[i]))
            if (place[u] >= 0)
                arcs.push_back({2 * i + 1, 2 * place[u]}), capacities.push_back(need);
    }
    FlowNetwork network(2 * count, arcs, capacities);
    Demands found;
    Mask skipped(count), side(problem_.size());
    std::vector<int> targets(count - 1);
    std::iota(targets.begin(), targets.end(), 1);
    random_.shuffle(targets);
    std::size_t flows = 0;
    for (int i : targets) {
        if (found.size() >= most || flows > 8 * most) break;
        if (skipped[i]) continue;
        ++flows;
        // A cut that parts a neighbour would mostly part this vertex too.
        for (int u : problem_.neighbours(support[i]))
            if (place[u] >= 0) skipped[place[u]] = true;
        if (network.carries(1, 2 * i, need - least_violation)) continue;
        const Mask reaches = network.sink_side();
        for (int j = 0; j < count; ++j) skipped[j] |= side[support[j]] = reaches[2 * j];
        cuts_around(side, alive, share, found);
    }
    return found;
}

}  // namespace mlst
