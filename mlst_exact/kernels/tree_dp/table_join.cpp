#include "tree_dp/table_join.hpp"

#include <future>
#include <iterator>

#include "core/threads.hpp"

namespace mlst {
namespace {

struct Partition {
    std::array<Slots, most_bag_vertices> classes;
    int count = 0;

    void connect(Slots members) {
        int kept = 0;
        for (int i = 0; i < count; ++i) {
            const Slots other = classes[i];
            classes[kept] = other;
            kept += !(other & members);
            members |= other & members ? other : 0;
        }
        classes[kept] = members;
        count = kept + 1;
    }
    // False if that empties a class.
    bool remove(Slots slot) {
        for (int i = 0; i < count; ++i)
            if (!(classes[i] &= ~slot)) return false;
        return true;
    }
};

// Runs `work` on this thread and on helpers, unless there are too few parts to share.
template <class Work>
void share_parts(int threads, std::ptrdiff_t parts, Work work) {
    std::vector<std::future<void>> helpers;
    for (int t = 1; t < threads && 2 * t < parts; ++t) helpers.push_back(launch(work));
    work();
    for (auto& helper : helpers) helper.get();
}

}  // namespace

TableJoin::TableJoin(const Instance& instance, const Decomposition& decomposition,
                     const Table& left, const Table& right, int forgotten, int served,
                     Weight cutoff, const Budget& budget)
    : left_(left), right_(right), budget_(budget), cutoff_(cutoff) {
    const auto slot = [&](int v) { return Slots{1} << decomposition.slot[v]; };
    for (int v : left.scope) left_slots_ |= slot(v);
    for (int v : right.scope) right_slots_ |= slot(v);
    std::ranges::set_union(left.scope, right.scope, std::back_inserter(joined_.scope));
    for (int v : joined_.scope) weights_[decomposition.slot[v]] = instance.weight[v];
    for (int v : joined_.scope)
        for (int u : joined_.scope)
            if (instance.adjacent(v, u)) adjacent_[decomposition.slot[v]] |= slot(u);
    joined_.eliminated = left.eliminated + right.eliminated;
    const auto is_served = [&](int v) { return instance.is_served(v); };
    sees_all_served_ =
        joined_.eliminated + std::ranges::count_if(joined_.scope, is_served) == served;
    if (forgotten < 0) return;
    forgotten_slot_ = slot(forgotten);
    forgotten_weight_ = instance.weight[forgotten];
    std::erase(joined_.scope, forgotten);
    joined_.eliminated += is_served(forgotten);
}

bool TableJoin::match_groups(std::size_t memory_bytes) {
    const Slots shared = left_slots_ & right_slots_;
    const auto pattern = [&](std::uint32_t g) { return left_.groups[g].chosen & shared; };
    std::vector<std::uint32_t> by_pattern(left_.groups.size());
    std::iota(by_pattern.begin(), by_pattern.end(), 0);
    std::ranges::sort(by_pattern, {}, pattern);
    for (std::uint32_t r = 0; r < right_.groups.size(); ++r) {
        const Group& right = right_.groups[r];
        for (std::uint32_t l :
             std::ranges::equal_range(by_pattern, right.chosen & shared, {}, pattern)) {
            const Group& left = left_.groups[l];
            pairs_.push_back({(left.chosen | right.chosen) & ~forgotten_slot_, l, r});
            work_ += std::size_t{left.end - left.begin} * (right.end - right.begin);
        }
        if (4 * pairs_.size() * sizeof(Pair) > memory_bytes) return false;
    }
    std::ranges::stable_sort(pairs_, {}, &Pair::outcome);
    return true;
}

void TableJoin::join_groups(const Group& left, const Group& right, GroupFilter& filter) {
    const Slots chosen = left.chosen | right.chosen;
    Slots dominated = chosen;
    Partition by_edges;
    for (Slots rest = chosen; rest; rest &= rest - 1) {
        const Slots around = adjacent_[std::countr_zero(rest)];
        dominated |= around;
        by_edges.connect((rest & -rest) | (around & chosen));
    }
    const Slots exposed = (left_slots_ | right_slots_) & ~dominated;
    const bool relays = chosen & forgotten_slot_;
    for (std::uint32_t l = left.begin; l < left.end; ++l) {
        if ((l - left.begin) % 16 == 15 && budget_.must_stop()) return;
        const State& a = left_.states[l];
        Partition with_left = by_edges;
        for (Slots members : left_.classes_of(a, left.chosen))
            if (members & (members - 1)) with_left.connect(members);
        const Slots open = exposed & (a.needs | ~left_slots_);
        for (std::uint32_t r = right.begin; r < right.end; ++r) {
            const State& b = right_.states[r];
            const Weight cost = a.cost + b.cost + (relays ? forgotten_weight_ : 0);
            if (cost >= cutoff_) break;  // a group is sorted by cost
            const Slots undominated = open & (b.needs | ~right_slots_);
            if (undominated & forgotten_slot_) continue;
            Partition both = with_left;
            for (Slots members : right_.classes_of(b, right.chosen))
                if (members & (members - 1)) both.connect(members);
            const Origin origin{l, r | (relays ? Origin::chosen_bit : 0)};
            if (!relays || both.remove(forgotten_slot_)) {
                filter.add(cost, undominated, std::span(both.classes).first(both.count), origin);
            } else if (sees_all_served_ && chosen == forgotten_slot_ && !undominated) {
                // A class that leaves the bag can never grow again, so it must be the whole
                // backbone.
                const std::lock_guard lock(mutex_);
                if (!completed || cost < completed->cost) completed = {cost, origin};
            }
        }
    }
}

// Takes the outcomes whose first pair lies in the range.
void TableJoin::join_pairs(std::size_t begin, std::size_t end, Table& part, GroupFilter& filter) {
    while (begin > 0 && begin < end && pairs_[begin].outcome == pairs_[begin - 1].outcome) ++begin;
    while (begin < end) {
        const Slots outcome = pairs_[begin].outcome;
        filter.begin(outcome);
        for (; begin < pairs_.size() && pairs_[begin].outcome == outcome; ++begin)
            join_groups(left_.groups[pairs_[begin].left], right_.groups[pairs_[begin].right],
                        filter);
        filter.append_to(part);
    }
}

std::vector<Table> TableJoin::survivors(const std::vector<Table>& parts, int threads) const {
    const PatternFilter filter(parts, (left_slots_ | right_slots_) & ~forgotten_slot_, weights_,
                               budget_);
    std::vector<Table> kept(parts.size());
    std::atomic<std::size_t> next{0};
    share_parts(threads, std::ssize(parts), [&] {
        for (std::size_t i; (i = next++) < parts.size() && !budget_.must_stop();)
            kept[i] = filter.survivors(parts[i]);
    });
    return kept;
}

void TableJoin::concatenate(std::vector<Table>& parts) {
    std::size_t states = 0, classes = 0;
    for (const Table& part : parts) states += part.states.size(), classes += part.classes.size();
    if (states >= Origin::chosen_bit || classes >= Origin::chosen_bit) {
        out_of_memory = true;
        return;
    }
    joined_.states.reserve(states);
    joined_.origins.reserve(states);
    joined_.classes.reserve(classes);
    for (Table& part : parts) {
        const auto first_state = static_cast<std::uint32_t>(joined_.states.size());
        const auto first_class = static_cast<std::uint32_t>(joined_.classes.size());
        for (const Group& g : part.groups)
            joined_.groups.push_back({g.chosen, g.begin + first_state, g.end + first_state});
        for (const State& s : part.states)
            joined_.states.push_back({s.cost, s.needs, s.first_class + first_class});
        joined_.classes.insert(joined_.classes.end(), part.classes.begin(), part.classes.end());
        joined_.origins.insert(joined_.origins.end(), part.origins.begin(), part.origins.end());
        part = {};
    }
}

std::optional<Table> TableJoin::run(int threads, std::size_t memory_bytes) {
    if (!match_groups(memory_bytes)) out_of_memory = true;
    constexpr std::size_t work_per_part = 2000;
    std::vector<Table> parts(out_of_memory ? 0
                                           : std::min(pairs_.size(), 1 + work_ / work_per_part));
    std::atomic<std::size_t> next{0}, bytes{pairs_.size() * sizeof(Pair)};
    share_parts(threads, std::ssize(parts), [&] {
        GroupFilter filter(budget_);
        for (std::size_t i;
             (i = next++) < parts.size() && !out_of_memory && !budget_.must_stop();) {
            join_pairs(pairs_.size() * i / parts.size(), pairs_.size() * (i + 1) / parts.size(),
                       parts[i], filter);
            // The parts and their survivors exist side by side.
            if ((bytes += 2 * parts[i].bytes()) > memory_bytes) out_of_memory = true;
        }
    });
    if (!out_of_memory) parts = survivors(parts, threads);
    if (!out_of_memory) concatenate(parts);
    if (out_of_memory || budget_.must_stop()) return std::nullopt;
    return std::move(joined_);
}

}  // namespace mlst
