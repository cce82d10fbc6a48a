#include "routes/oracle.hpp"

#include "routes/suspects.hpp"

namespace mlst {
namespace {

constexpr std::size_t most_remembered = 1 << 23;  // vertices, of all scenarios together

}  // namespace

// While it lives, the arcs of a link failure are down.
struct RouteOracle::Scenario {
    Scenario(RouteOracle& oracle, const Fault& fault)
        : is_down(oracle.is_down_), failed(fault.lack == Lack::spare_relay ? fault.failure : -1) {
        if (fault.lack == Lack::spare_link) arcs = oracle.needs_.failures[fault.failure].arcs;
        for (int arc : arcs) is_down[arc] = true;
    }
    ~Scenario() {
        for (int arc : arcs) is_down[arc] = false;
    }

    Mask& is_down;
    std::span<const int> arcs;
    const int failed;
};

RouteOracle::RouteOracle(const Graph& graph, const RouteNeeds& needs, std::uint64_t seed)
    : graph_(graph), needs_(needs), random_(seed), is_down_(graph.targets.size()) {
    for (int v = 0; v < graph.size(); ++v)
        if (needs.is_end[v]) ends_.push_back(v);
}

const Hearing& RouteOracle::widest(const Fault& scenario) {
    const int key =
        scenario.lack == Lack::spare_link ? graph_.size() + scenario.failure : scenario.failure;
    if (const auto known = widest_.find(key); known != widest_.end()) return known->second;
    Hearing& hearing = widest_.size() * graph_.size() < most_remembered ? widest_[key] : scratch_;
    hearing.find(graph_, needs_.candidates, scenario.lack == Lack::spare_relay ? key : -1,
                 is_down_);
    return hearing;
}

bool RouteOracle::talk(int a, int b) const {
    const auto around = graph_.neighbours(a);
    const auto at = std::ranges::lower_bound(around, b);
    return a == b || (at != around.end() && *at == b && !is_down_[&*at - graph_.targets.data()]);
}

// The pairs that `wanted` joins and `have` does not. By default that is all candidates in the
// scenario.
void RouteOracle::add_unjoined(const Hearing& have, Fault scenario, std::size_t most,
                               std::vector<Fault>& found, const Hearing* wanted) {
    const auto check = [&](int a, int b) {
        if (have.joins(a, b) || talk(a, b)) return false;
        if (!wanted) wanted = &widest(scenario);
        if (!wanted->joins(a, b)) return false;
        scenario.pair = {a, b}, found.push_back(scenario);
        return true;
    };
    if (needs_.pairs || needs_.hub >= 0) {
        const std::size_t count = needs_.pairs ? needs_.pairs->size() : ends_.size();
        std::vector<int> classes;  // one fault for each is enough to go on with
        for (std::size_t i = 0, at = random_.below(count); i < count && found.size() < most;
             ++i, at = (at + 1) % count) {
            auto [a, b] = needs_.pairs ? (*needs_.pairs)[at] : Edge{ends_[at], needs_.hub};
            if (needs_.pairs && (have.class_of[a] && (!have.class_of[b] || random_.below(2))))
                std::swap(a, b);
            const int own = have.class_of[a] ? have.class_of[a] : -1 - a;
            if (!have.joins(a, b) && std::ranges::find(classes, own) == classes.end() &&
                check(a, b))
                classes.push_back(own);
        }
        return;
    }
    const auto hears_first = [&](int t) { return have.class_of[t] == have.class_of[ends_[0]]; };
    if (ends_.empty() || (have.class_of[ends_[0]] && std::ranges::all_of(ends_, hears_first)))
        return;
    if (!wanted) wanted = &widest(scenario);
    // Ends of the same two classes fare alike, unless they talk directly.
    std::unordered_map<std::int64_t, int> number;
    std::vector<std::vector<int>> groups;
    std::int64_t last_key = -1;
    for (int at = 0; int t : ends_) {
        const std::int64_t key = std::int64_t{have.class_of[t]} << 32 | wanted->class_of[t];
        if (std::exchange(last_key, key) != key)
            at = number.try_emplace(key, groups.size()).first->second;
        if (at == std::ssize(groups)) groups.emplace_back();
        groups[at].push_back(t);
    }
    std::ranges::stable_sort(groups, std::greater{},
                             [](const auto& group) { return group.size(); });
    for (std::size_t i = groups.size(); i-- > 0;) {
        const std::vector<int>& own = groups[i];
        const auto is_apart = [&](const std::vector<int>& other) {
            return !have.joins(own[0], other[0]) && wanted->joins(own[0], other[0]);
        };
        const auto other = std::ranges::find_if(groups, is_apart);
        bool is_done = other == groups.end();
        for (std::size_t k = 0; k < own.size() && !is_done && found.size() < most; ++k) {
            const auto has_partner = [&](const std::vector<int>& group) {
                const int first = random_.below(group.size());
                for (std::size_t j = 0; j < group.size() && is_apart(group); ++j)
                    if (check(own[k], group[(first + j) % group.size()])) return true;
                return false;
            };
            // Ends that hear nothing each have a row of their own.
            is_done = std::any_of(other, groups.end(), has_partner) && have.class_of[own[k]];
        }
    }
}

void RouteOracle::add_long(const Metric& metric, Lack lack, const Mask& relays, std::size_t most,
                           std::vector<Fault>& found) {
    std::vector<double>& away = away_[0];
    const std::size_t count = metric.sources.size();
    for (std::size_t i = 0, at = random_.below(count); i < count && found.size() < most;
         ++i, at = (at + 1) % count) {
        const auto& [a, limits] = metric.sources[at];
        away.assign(graph_.size(), HUGE_VAL), away[a] = 0;
        shorten_routes(graph_, metric.length, relays, a, HUGE_VAL, away);
        // A near pair has few sites to choose from, and so a strong row.
        std::vector<std::pair<double, Fault>> far;
        for (const auto& [b, limit] : limits)
            if (away[b] > limit)
                far.push_back({limit * (1 + random_.unit() / 2), {{b, a}, lack, -1, limit}});
        const auto last =
            far.begin() + std::min({far.size(), most - found.size(), 1 + most / count});
        std::ranges::partial_sort(far, last, {}, &std::pair<double, Fault>::first);
        for (auto one = far.begin(); one != last; ++one) found.push_back(one->second);
    }
}

std::vector<Fault> RouteOracle::faults(const Mask& relays, std::size_t most) {
    std::vector<Fault> found;
    hearing_.find(graph_, relays, -1, is_down_);
    add_unjoined(hearing_, {{}, Lack::route}, most, found);
    const bool is_joined = found.empty();
    add_long(needs_.hops, Lack::few_hops, relays, most, found);
    const bool has_failures = needs_.outlasts_relays || !needs_.failures.empty();
    add_long(needs_.stretch, Lack::short_route, relays,
             has_failures ? found.size() + (most - found.size() + 1) / 2 : most, found);
    // Each failure would find the pairs again that have no route at all.
    if (!has_failures || !is_joined || found.size() >= most) return found;
    const Suspects suspects = find_suspects(graph_, needs_, relays, true);
    std::vector<Fault> scenarios;
    for (int f : suspects.relays) scenarios.push_back({{}, Lack::spare_relay, f});
    for (int link : suspects.links) scenarios.push_back({{}, Lack::spare_link, link});
    random_.shuffle(scenarios);
    for (std::size_t i = 0; i < scenarios.size() && found.size() < most; ++i) {
        const Scenario scenario(*this, scenarios[i]);
        hearing_.find(graph_, relays, scenario.failed, is_down_);
        add_unjoined(hearing_, scenarios[i], std::min(most, found.size() + 4), found);
    }
    return found;
}

void RouteOracle::spread_route(const Fault& fault, int from, std::vector<double>& away) {
    if (fault.lack == Lack::short_route || fault.lack == Lack::few_hops) {
        const Metric& metric = fault.lack == Lack::few_hops ? needs_.hops : needs_.stretch;
        return shorten_routes(graph_, metric.length, passable_, from, fault.limit, away);
    }
    for (queue_.assign(1, from); !queue_.empty();) {
        const int v = queue_.back();
        queue_.pop_back();
        for (int arc = graph_.offsets[v]; arc < graph_.offsets[v + 1]; ++arc)
            if (const int u = graph_.targets[arc]; away[u] > 0 && !is_down_[arc])
                if (away[u] = 0; passable_[u]) queue_.push_back(u);
    }
}

RouteRow RouteOracle::row_for(const Fault& fault, const Mask& relays, const Mask& alive,
                              const std::vector<float>& share) {
    const Scenario scenario(*this, fault);
    auto& [near, far] = away_;
    passable_ = relays;
    if (scenario.failed >= 0) passable_[scenario.failed] = false;
    near.assign(graph_.size(), HUGE_VAL), near[fault.pair[0]] = 0;
    spread_route(fault, fault.pair[0], near);
    // What has no share and is out of the first end's sight goes in at once.
    std::vector<std::pair<double, int>> order;
    for (int v = 0; v < graph_.size(); ++v) {
        if (passable_[v] || !alive[v] || v == scenario.failed || v == fault.pair[0] ||
            v == fault.pair[1])
            continue;
        if (near[v] <= fault.limit || (!share.empty() && share[v] > 0))
            order.emplace_back(
                (share.empty() ? 0 : share[v]) +
                    1e-4 * (near[v] > fault.limit
                                ? 2
                                : near[v] / (fault.limit + 1e-300) + random_.unit() / 2),
                v);
        else
            passable_[v] = true;
    }
    far.assign(graph_.size(), HUGE_VAL), far[fault.pair[1]] = 0;
    spread_route(fault, fault.pair[1], far);
    std::ranges::sort(order, std::greater{});
    RouteRow row{{}, fault};
    for (const auto& [key, v] : order) {
        if (near[v] + far[v] <= fault.limit) {
            row.members.push_back(v);
            continue;
        }
        passable_[v] = true;
        for (std::vector<double>& away : away_)
            if (away[v] <= fault.limit) spread_route(fault, v, away);
    }
    std::ranges::sort(row.members);
    return row;
}

// A minimal cut has a way round each member, unless that is the only one.
CoveringRow RouteOracle::strongest(RouteRow row) const {
    if (row.fault.lack == Lack::spare_relay && !row.members.empty()) {
        row.members.push_back(row.fault.failure);
        return {std::move(row.members), 2};
    }
    const bool is_double =
        row.fault.lack == Lack::route && needs_.outlasts_relays && row.members.size() > 1;
    return {std::move(row.members), 1 + is_double};
}

std::pair<std::vector<int>, std::vector<int>> RouteOracle::unavoidable() {
    const Suspects suspects = find_suspects(graph_, needs_, needs_.candidates, false);
    const Hearing intact = widest({{}, Lack::route});
    const auto parts_a_pair = [&](const Fault& failure) {
        const Scenario scenario(*this, failure);
        std::vector<Fault> found;
        hearing_.find(graph_, needs_.candidates, scenario.failed, is_down_);
        add_unjoined(hearing_, failure, 1, found, &intact);
        if (!found.empty() || failure.lack != Lack::spare_link) return !found.empty();
        // Two ends that only talked have no component to show for it.
        return std::ranges::any_of(needs_.failures[failure.failure].lost, [&](Edge lost) {
            const auto [a, b] = lost;
            const auto is_same = [&](Edge pair) { return pair == lost || pair == Edge{b, a}; };
            if (hearing_.joins(a, b) || !needs_.is_end[a] || !needs_.is_end[b]) return false;
            return needs_.pairs ? std::ranges::any_of(*needs_.pairs, is_same) : needs_.hub < 0;
        });
    };
    // If all vertices are ends and candidates, the suspects among them are the cut vertices,
    // and those of one edge the bridges.
    const bool is_whole =
        !needs_.pairs && std::ssize(ends_) == graph_.size() && std::ranges::min(needs_.candidates);
    std::pair<std::vector<int>, std::vector<int>> found;
    for (int f : suspects.relays)
        if ((is_whole && graph_.size() > 1) || parts_a_pair({{}, Lack::spare_relay, f}))
            found.first.push_back(f);
    for (int link : suspects.links)
        if ((is_whole && needs_.failures[link].lost.size() == 1) ||
            parts_a_pair({{}, Lack::spare_link, link}))
            found.second.push_back(link);
    return found;
}

}  // namespace mlst
