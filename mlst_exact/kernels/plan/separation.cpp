#include "plan/separation.hpp"

#include "core/flow_network.hpp"
#include "core/structure.hpp"
#include "worth/limit.hpp"
#include "core/vertex_cuts.hpp"
#include "routes/suspects.hpp"
#include "routes/walls.hpp"

namespace mlst {
namespace {

constexpr std::int64_t most_stated_pairs = 25000;
constexpr std::size_t many_rows = 100;
constexpr float least_shortfall = 0.02f, no_share = 1e-4f;

CoveringRows wall_rows(const Instance& instance, const Mask& relays) {
    const auto& needs = instance.routes;
    std::vector<std::vector<int>> walls;
    if (needs && needs->outlasts_relays && !needs->pairs)
        walls = weak_walls(instance, needs->candidates,
                           find_terminals(instance, *needs).is_terminal, relays, needs->hub);
    else if (instance.wishes.connectivity > 1 && instance.wishes.coverage > 1 && instance.spans())
        walls = weak_walls(instance, instance.allowed(), Mask(instance.size(), true), relays, -1);
    CoveringRows rows;
    for (std::vector<int>& wall : walls) rows.push_back({std::move(wall), 2});
    return rows;
}

bool is_violated(const CoveringRow& row, const std::vector<float>& share) {
    float total = 0;
    for (int v : row.members) total += share[v];
    for (int v : row.extras) total += v < 0 ? 0 : row.factor * share[v];
    return total < row.need - least_shortfall;
}

}  // namespace

CoveringRows stated_rows(const Instance& instance) {
    const int size = instance.size();
    CoveringRows rows;
    for (int v = 0; v < size; ++v) {
        const auto around = instance.neighbours(v);
        const int need = instance.is_served(v) ? instance.wishes.coverage : 0;
        const int owner = instance.owner(v),
                  factor = need - (owner < 0 ? instance.wishes.connectivity : 1);
        rows.push_back({{around.begin(), around.end()},
                        need,
                        factor,
                        {!factor     ? -1
                         : owner < 0 ? v
                                     : owner,
                         -1}});
    }
    std::erase_if(rows, [](const CoveringRow& row) { return row.need == 0 && row.factor == 0; });
    if (instance.routes) {
        const Terminals terminals = find_terminals(instance, *instance.routes);
        for (int v : terminals.cuts)
            if (!instance.required[v]) rows.push_back({{v}});
        for (std::vector<int>& members : doubly_needed(instance, *instance.routes, terminals))
            rows.push_back({std::move(members), 2});
    }
    const std::int64_t pairs = (std::int64_t{size} * (size - 1) - std::ssize(instance.targets)) / 2;
    if (instance.wishes.max_hops != 2 || !instance.spans() || pairs > most_stated_pairs)
        return rows;
    for (int v = 0; v < size; ++v)
        for (int u = 0; u < v; ++u)
            if (!instance.adjacent(u, v))
                std::ranges::set_intersection(instance.neighbours(u), instance.neighbours(v),
                                              std::back_inserter(rows.emplace_back().members));
    return rows;
}

Separator::Separator(const Instance& instance, std::uint64_t seed)
    : instance_(instance),
      connectivity_(instance, instance.wishes.connectivity),
      routes_(instance),
      flows_(instance),
      random_(seed) {
    if (instance.routes) oracle_.emplace(instance, *instance.routes, seed);
}

bool admits(const Instance& instance, const Mask& relays) {
    if (!instance.has_wishes()) return is_backbone(instance, relays);
    if (instance.limit) return admits_within_limit(instance, relays);
    return Separator(instance, 0).is_plan(relays);
}

bool Separator::is_plan(const Mask& relays) {
    const auto [connectivity, coverage, max_hops] = instance_.wishes;
    for (int v = 0; v < instance_.size(); ++v) {
        if (relays[v] ? instance_.forced_leaf[v] : instance_.required[v]) return false;
        const auto count =
            std::ranges::count_if(instance_.neighbours(v), [&](int u) { return relays[u]; });
        if (relays[v] ? connectivity > 1 && count < connectivity
                      : count < instance_.coverage_of(v, relays))
            return false;
    }
    return !(connectivity && connectivity_.small_cut(relays)) &&
           !(max_hops && routes_.far_pair(relays)) &&
           (!oracle_ || oracle_->faults(relays, 1).empty());
}

std::vector<std::vector<int>> Separator::sets_missed_by(const Mask& chosen, const Mask& usable) {
    CoveringRows rows;
    // A relay that talks to fewer than K others needs one more.
    for (int v = 0; v < instance_.size() && instance_.wishes.connectivity > 1; ++v) {
        const auto around = instance_.neighbours(v);
        const auto is_chosen = [&](int u) { return chosen[u]; };
        if (chosen[v] && std::ranges::count_if(around, is_chosen) < instance_.wishes.connectivity)
            rows.push_back({{around.begin(), around.end()}});
    }
    if (rows.empty()) rows = backbone_rows(chosen, usable, std::vector<float>(chosen.size()), 4);
    std::vector<std::vector<int>> sets;
    for (CoveringRow& row : rows) {
        std::erase_if(row.members, [&](int v) { return chosen[v]; });
        sets.push_back(std::move(row.members));
    }
    return sets;
}

// A side has a relay, or else is covered from the cut, only if some served vertex there hears no
// other side. Without one on both, the row holds only if a vertex of each other side relays.
void Separator::name_witnesses(CoveringRow& row, const std::vector<int>& near,
                               const std::vector<int>& far, const Mask& alive,
                               const std::vector<float>& share) const {
    enum Place : std::uint8_t { is_near, is_far, in_cut };
    enum Shows { nothing, is_covered, has_relay };
    const auto [connectivity, coverage, max_hops] = instance_.wishes;
    std::vector<Place> place(instance_.size(), is_near);
    for (int v : far) place[v] = is_far;
    for (int v : row.members) place[v] = in_cut;
    std::array<Shows, 2> shows{nothing, nothing};
    for (int t = 0; t < instance_.size(); ++t) {
        const int site = instance_.owner(t) < 0 ? t : instance_.owner(t);
        if (!instance_.is_served(t) ||
            (place[site] == in_cut && std::min(connectivity, coverage) > 1))
            continue;
        std::array<int, 3> heard{};
        instance_.around(t, [&](int v) { heard[place[v]] += alive[v]; });
        const bool is_short = heard[in_cut] < coverage && place[site] != in_cut;
        const bool is_enough = is_short || connectivity <= coverage;
        for (int side : {is_near, is_far})
            if (heard[1 - side] == 0)
                shows[side] = std::max(shows[side], is_enough ? has_relay : is_covered);
    }
    row.factor = shows[0] && shows[1] ? std::min(coverage - connectivity, 0) : -connectivity;
    for (int side : {is_near, is_far}) {
        if (shows[side] == has_relay) continue;
        row.extras[side] =
            std::ranges::max(side == is_far ? far : near, {}, [&](int v) { return share[v]; });
        row.need += row.factor;
    }
}

// The minimal cuts between a connected side and each part that lies beyond its neighbours.
void Separator::cuts_around(const Mask& side, const Mask& alive, const std::vector<float>& share,
                            CoveringRows& found) const {
    const int size = instance_.size(),
              surplus = instance_.wishes.connectivity - instance_.wishes.coverage;
    std::vector<int> own;
    for (int v = 0; v < size; ++v)
        if (side[v]) own.push_back(v);
    Mask in_cut(size);
    // A vertex whose relaying shows that its side has a relay, or -1 if the side must have one.
    const auto witness = [&](const std::vector<int>& vertices) {
        for (int v : vertices)
            if (std::ranges::count_if(instance_.neighbours(v), [&](int u) { return in_cut[u]; }) <
                instance_.wishes.coverage)
                return -1;
        return std::ranges::max(vertices, {}, [&](int v) { return share[v]; });
    };
    for (Beyond& far : parts_beyond(instance_, side, alive)) {
        CoveringRow row{std::move(far.cut), instance_.wishes.connectivity};
        if (!instance_.spans()) {
            name_witnesses(row, own, far.part, alive, share);
        } else if (surplus > 0) {
            for (int v : row.members) in_cut[v] = true;
            row.factor = -surplus;
            row.extras = {witness(own), witness(far.part)};
            for (int v : row.extras) row.need -= v < 0 ? 0 : surplus;
            for (int v : row.members) in_cut[v] = false;
        }
        if (is_violated(row, share)) found.push_back(std::move(row));
    }
}

void Separator::add_route_rows(const Mask& relays, const Mask& alive,
                               const std::vector<float>& share, std::size_t most,
                               CoveringRows& found) {
    if (!oracle_ || found.size() >= most) return;
    for (const Fault& fault : oracle_->faults(relays, most - found.size()))
        found.push_back(oracle_->strongest(oracle_->row_for(fault, relays, alive, share)));
}

CoveringRows Separator::violated_by(const Mask& relays, const Mask& alive,
                                    const std::vector<float>& share, std::size_t most) {
    CoveringRows found;
    add_route_rows(relays, alive, share, most, found);
    return found.empty() ? backbone_rows(relays, alive, share, most) : found;
}

bool Separator::repair(Mask& relays, const Budget& budget, CoveringRows& missed) {
    const Mask allowed = instance_.allowed();
    const CoveringRows stated = stated_rows(instance_);
    std::vector<float> share(relays.begin(), relays.end());
    const auto merit = [&](int v) {
        const auto heard =
            std::ranges::count_if(instance_.neighbours(v), [&](int u) { return relays[u]; });
        return relays[v] || !allowed[v]
                   ? -1
                   : (heard + 0.5) / (static_cast<double>(instance_.weight[v]) + 1e-3);
    };
    const auto meet = [&](const CoveringRows& rows) {
        int added = 0;
        for (const CoveringRow& row : rows)
            if (is_violated(row, share) && !row.members.empty())
                if (const int v = std::ranges::max(row.members, {}, merit); merit(v) > 0)
                    share[v] = relays[v] = true, ++added;
        return added > 0;
    };
    while (!budget.must_stop()) {
        if (meet(stated)) continue;
        CoveringRows rows = wall_rows(instance_, relays);
        // Unless the relays are connected, each of them is a suspect.
        if (rows.empty() && oracle_ && instance_.routes->outlasts_relays)
            rows = backbone_rows(relays, allowed, share, relays.size());
        if (rows.empty()) rows = violated_by(relays, allowed, share, relays.size());
        std::ranges::copy(rows, std::back_inserter(missed));
        if (!meet(rows)) return rows.empty() && is_plan(relays);
    }
    return false;
}

CoveringRows Separator::backbone_rows(const Mask& relays, const Mask& alive,
                                      const std::vector<float>& share, std::size_t most) {
    CoveringRows found;
    std::vector<std::vector<int>> cuts;
    if (const auto cut =
            instance_.wishes.connectivity ? connectivity_.small_cut(relays) : std::nullopt)
        cuts.push_back(*cut);
    // For a caller that wants many rows, each cut vertex has its own.
    if (most > many_rows && !cuts.empty() && cuts[0].size() == 1) {
        const Mask is_cut_vertex = find_blocks(instance_, relays).is_cut_vertex;
        for (int v = 0; v < instance_.size(); ++v)
            if (is_cut_vertex[v] && v != cuts[0][0]) cuts.push_back({v});
    }
    for (std::size_t i = 0; i < cuts.size() && found.size() < most; ++i) {
        Mask rest = relays, side(instance_.size());
        for (int v : cuts[i]) rest[v] = false;
        const std::vector<int> part = component_labels(instance_, rest);
        std::vector<float> whole(relays.begin(), relays.end());
        for (int v = 0; v < instance_.size(); ++v) whole[v] *= std::max(share[v], 1.0f);
        for (int p = std::ranges::max(part); p >= 0 && found.size() < most; --p) {
            for (int v = 0; v < instance_.size(); ++v) side[v] = part[v] == p;
            cuts_around(side, alive, whole, found);
        }
    }
    if (instance_.wishes.max_hops && found.size() < most)
        for (Edge pair : routes_.far_pairs(relays, most - found.size(), random_))
            found.push_back({routes_.cut(pair, relays, alive, share).value()});
    return found;
}

CoveringRows Separator::violated(const std::vector<float>& share, std::size_t most) {
    Mask relays(instance_.size());
    for (int v = 0; v < instance_.size(); ++v) relays[v] = share[v] > 0.5f;
    const Mask allowed = instance_.allowed();
    CoveringRows found = violated_by(relays, allowed, share, most);
    std::erase_if(found, [&](const CoveringRow& row) { return !is_violated(row, share); });
    if (found.size() >= most) return found;
    std::ranges::move(vertex_cuts(share, allowed, most), std::back_inserter(found));
    std::ranges::move(route_cuts(share, allowed, most, true), std::back_inserter(found));
    return found;
}

CoveringRows Separator::route_cuts(const std::vector<float>& share, const Mask& alive,
                                   std::size_t most, bool is_thorough) {
    CoveringRows found;
    for (float threshold : {0.4f, 0.1f, 0.7f, 0.0f}) {
        if (!oracle_ || 2 * found.size() >= most || (!is_thorough && threshold == 0.7f)) break;
        Mask relays(instance_.size());
        for (int v = 0; v < instance_.size(); ++v) relays[v] = share[v] > threshold;
        add_route_rows(relays, alive, share, 2 * most, found);
        std::erase_if(found, [&](const CoveringRow& row) { return !is_violated(row, share); });
    }
    if (!instance_.wishes.max_hops) return found;
    std::ranges::move(flow_cuts(share, alive, most), std::back_inserter(found));
    if (is_thorough || !flows_.fits())
        for (float threshold : {0.0f, 0.15f, 0.3f, 0.5f})
            if (2 * found.size() < most)
                std::ranges::move(hop_cuts(share, alive, threshold, most),
                                  std::back_inserter(found));
    return found;
}

CoveringRows Separator::hop_cuts(const std::vector<float>& share, const Mask& alive,
                                 float threshold, std::size_t most) {
    Mask relays(instance_.size());
    for (int v = 0; v < instance_.size(); ++v) relays[v] = share[v] > threshold;
    CoveringRows found;
    std::size_t misses = 0;
    for (Edge pair : routes_.far_pairs(relays, 2 * most, random_, &share)) {
        CoveringRow row{routes_.cut(pair, relays, alive, share).value()};
        if (is_violated(row, share))
            found.push_back(std::move(row));
        else
            ++misses;
        if (found.size() == most || 4 * misses > most + 4 * found.size()) break;
    }
    return found;
}

CoveringRows Separator::flow_cuts(const std::vector<float>& share, const Mask& alive,
                                  std::size_t most) {
    if (!flows_.fits()) return {};
    constexpr int limit = RouteFlows::whole * 7 / 6;  // as a flow overstates its cut
    CoveringRows found;
    Mask used(instance_.size());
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
CoveringRows Separator::vertex_cuts(const std::vector<float>& share, const Mask& alive,
                                    std::size_t most) {
    std::vector<int> support, place(instance_.size(), -1);
    for (int v = 0; v < instance_.size(); ++v)
        if (share[v] > no_share) support.push_back(v);
    if (support.empty() || instance_.wishes.connectivity == 0) return {};
    random_.shuffle(support);
    std::ranges::stable_sort(support, std::greater{}, [&](int v) { return share[v]; });
    const int count = static_cast<int>(support.size()), need = instance_.wishes.connectivity;
    for (int i = 0; i < count; ++i) place[support[i]] = i;
    Edges arcs;
    std::vector<double> capacities;
    for (int i = 0; i < count; ++i) {
        arcs.push_back({2 * i, 2 * i + 1});
        capacities.push_back(share[support[i]]);
        for (int u : instance_.neighbours(support[i]))
            if (place[u] >= 0)
                arcs.push_back({2 * i + 1, 2 * place[u]}), capacities.push_back(need);
    }
    FlowNetwork network(2 * count, arcs, capacities);
    CoveringRows found;
    Mask skipped(count), side(instance_.size());
    std::vector<int> targets(count - 1);
    std::iota(targets.begin(), targets.end(), 1);
    random_.shuffle(targets);
    std::size_t flows = 0;
    for (int i : targets) {
        if (found.size() >= most || flows > 8 * most) break;
        if (skipped[i]) continue;
        ++flows;
        // A cut that parts a neighbour would mostly part this vertex too.
        for (int u : instance_.neighbours(support[i]))
            if (place[u] >= 0) skipped[place[u]] = true;
        if (network.carries(1, 2 * i, need - least_shortfall)) continue;
        const Mask reaches = network.sink_side();
        for (int j = 0; j < count; ++j) skipped[j] |= side[support[j]] = reaches[2 * j];
        cuts_around(side, alive, share, found);
    }
    return found;
}

}  // namespace mlst
