#include "steiner/arc_dominance.hpp"

#include "core/bits.hpp"
#include "worth/limit.hpp"

namespace mlst {
namespace {

// Around a hub the comparisons would take longer than they could save.
constexpr std::size_t most_heads = 1024, most_read = 1 << 19;

}  // namespace

ArcDominance::ArcDominance(const Instance& instance, const Budget* budget)
    : replacement(instance.targets.size(), kept) {
    constexpr int unseen = -1, near = -2;
    for (int v : instance.targets) added.push_back(instance.degree(v));
    std::vector<int> number(instance.size(), unseen), beyond, arcs, stayed;
    std::vector<std::uint64_t> sets;
    std::size_t read_since_poll = 0;
    const Limit* limit = instance.limit.get();
    // The leading digits do not say which of two sites is the cheaper.
    if (limit && limit->is_on_cost && limit->loads.size() > 1) return;
    for (int u = 0; budget && u < instance.size(); ++u) {
        if (instance.forced_leaf[u]) continue;
        arcs.clear(), beyond.clear(), stayed.clear();
        std::size_t read = 0;
        for (int arc = instance.offsets[u]; arc < instance.offsets[u + 1]; ++arc)
            if (const int v = instance.targets[arc]; instance.may_relay(v))
                arcs.push_back(arc), read += instance.degree(v);
        if (arcs.size() > most_heads || read > std::min(most_read, most_heads * arcs.size()))
            continue;
        if ((read_since_poll += read) > most_read) {
            if (budget->must_stop()) return;
            read_since_poll = 0;
        }
        number[u] = near;
        for (int t : instance.neighbours(u)) number[t] = near;
        for (int arc : arcs)
            for (int t : instance.neighbours(instance.targets[arc]))
                if (number[t] == unseen)
                    number[t] = static_cast<int>(beyond.size()), beyond.push_back(t);
        const std::size_t words = beyond.size() / 64 + 1;
        sets.assign(words * instance.degree(u), 0);
        const auto set_of = [&](int arc) { return &sets[words * (arc - instance.offsets[u])]; };
        for (int arc : arcs) {
            added[arc] = 0;
            for (int t : instance.neighbours(instance.targets[arc]))
                if (number[t] >= 0) set_bit(set_of(arc), number[t]), ++added[arc];
        }
        // Whatever can replace an arc comes before it.
        const auto cost = [&](int arc) {
            const int v = instance.targets[arc];
            return instance.weight[v] + (limit ? limit->load(v) : 0);
        };
        std::ranges::sort(arcs, {},
                          [&](int arc) { return std::tuple(-added[arc], cost(arc), arc); });
        for (int arc : arcs) {
            const auto replaces = [&](int other) {
                const auto is_within = [](auto own, auto theirs) { return (own & ~theirs) == 0; };
                return cost(other) <= cost(arc) &&
                       std::equal(set_of(arc), set_of(arc) + words, set_of(other), is_within);
            };
            if (cost(arc) > 0 && added[arc] == 0)
                replacement[arc] = u;
            else if (const auto other = std::ranges::find_if(stayed, replaces);
                     cost(arc) > 0 && other != stayed.end())
                replacement[arc] = instance.targets[*other];
            else
                stayed.push_back(arc);
        }
        number[u] = unseen;
        for (int t : instance.neighbours(u)) number[t] = unseen;
        for (int t : beyond) number[t] = unseen;
    }
}

}  // namespace mlst
