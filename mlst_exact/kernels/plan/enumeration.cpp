#include "plan/enumeration.hpp"

namespace mlst {

// Keeps those of `live` that meet every row that `taken` misses.
MLST_CLONED void Enumeration::completions(std::span<const Set> rows, int taken, Set& live) {
    Set common = live;
    for (std::size_t r = 0; r < rows.size() && common.any();)
        for (const std::size_t end = std::min(r + 8, rows.size()); r < end; ++r) {
            const Word is_met = -Word{rows[r].has(taken)};
            for (std::size_t w = 0; w < common.words.size(); ++w)
                common.words[w] &= rows[r].words[w] | is_met;
        }
    live = common;
}

MLST_CLONED std::size_t Enumeration::missing(std::span<const Set> rows, int taken, Set* out) {
    std::size_t count = 0;
    for (const Set& row : rows) out[count] = row, count += !row.has(taken);
    return count;
}

MLST_CLONED void Enumeration::shortest(std::span<const Set> rows, const Set& live, Set& best) {
    int least = most_columns + 1;
    for (const Set& row : rows)
        if (const int count = (row & live).count(); count < least) least = count, best = row & live;
}

// The picks meet all known rows, so they are a plan or else they teach new rows.
void Enumeration::try_picks(const Set& live) {
    for (std::size_t j = 0; j < vertex_.size(); ++j) share_[vertex_[j]] = live.has(j) ? 0.01f : 0;
    const CoveringRows rows = separator_.violated_by(relays_, alive_, share_, 2);
    work += std::ssize(columns_.instance.targets) * (1 + 2 * std::ssize(rows)) + 2000;
    if (rows.empty()) incumbent_.offer_backbone(relays_);
    for (const CoveringRow& row : rows) {
        Set& lesson = lessons_.emplace_back();
        for (int v : row.members) set_bit(lesson.words.data(), position_[v]);
    }
}

void Enumeration::catch_up(Level& level) {
    for (; level.lessons < lessons_.size(); ++level.lessons)
        if (!(lessons_[level.lessons] & picked_).any())
            level.rows.push_back(lessons_[level.lessons]);
}

void Enumeration::extend(int depth, Set live, Weight allowance) {
    Level &level = levels_[depth], &next = levels_[depth + 1];
    if (level.rows.empty()) try_picks(live), catch_up(level);
    const Weight picks = allowance / lightest_;
    if (level.rows.empty() || picks == 0) return;
    Set branches;
    shortest(std::span(level.rows).first(std::min<std::size_t>(level.rows.size(), 16 << picks)),
             live, branches);
    work += 50 + 4 * std::min<std::size_t>(level.rows.size(), 16 << picks);
    for_each_bit(branches.words.data(), most_columns / 64, [&](int j) {
        clear_bit(live.words.data(), j);
        const Weight left = allowance - columns_.instance.weight[vertex_[j]];
        if (left < 0 || work > last_work_) return;
        Set onward = live;
        if (left < 2 * lightest_) {
            if (left >= lightest_) completions(level.rows, j, onward);
            work += 60;
            const auto holds_it = [&](const Set& row) { return row.has(j); };
            if ((left < lightest_ || !onward.any()) && !std::ranges::all_of(level.rows, holds_it))
                return;
        }
        next.rows.resize(level.rows.size());
        next.rows.resize(missing(level.rows, j, next.rows.data()));
        next.lessons = level.lessons;
        work += 3 * std::ssize(level.rows);
        set_bit(picked_.words.data(), j);
        relays_[vertex_[j]] = true;
        extend(depth + 1, onward, left);
        relays_[vertex_[j]] = false;
        clear_bit(picked_.words.data(), j);
        catch_up(level);
    });
}

bool Enumeration::finish(const PlanNode& node, Weight allowance, Weight lightest,
                         std::int64_t most_work) {
    relays_ = node.vertices(columns_, false);
    alive_ = node.vertices(columns_, true);
    share_.assign(relays_.size(), 0);
    position_.resize(relays_.size());
    // The columns that meet the most rows go first, so that the later branches lack them.
    std::vector<int> order, load(columns_.size());
    for (int r = 0; r < node.members.lines; ++r)
        if (!node.rows[r].is_met()) node.for_each_member(r, [&](int j) { ++load[j]; });
    for_each_bit(node.free.data(), columns_.words(), [&](int j) { order.push_back(j); });
    std::ranges::sort(order, std::greater{}, [&](int j) { return load[j]; });
    Set live;
    vertex_.clear();
    for (int j : order) {
        set_bit(live.words.data(),
                position_[columns_.vertex[j]] = static_cast<int>(vertex_.size()));
        vertex_.push_back(columns_.vertex[j]);
        work += 3 * load[j];
    }
    std::vector<std::pair<int, int>> sizes;
    lessons_.clear();
    for (int r = 0; r < node.members.lines; ++r) {
        if (node.rows[r].is_met()) continue;
        Set& row = lessons_.emplace_back();
        int size = 0;
        node.for_each_member(
            r, [&](int j) { set_bit(row.words.data(), position_[columns_.vertex[j]]), ++size; });
        sizes.push_back({size, sizes.size()});
    }
    std::ranges::sort(sizes);
    levels_[0] = {};
    for (auto [size, r] : sizes) levels_[0].rows.push_back(lessons_[r]);
    lessons_.clear();
    lightest_ = lightest;
    last_work_ = work + most_work;
    extend(0, live, allowance);
    return work <= last_work_;
}

}  // namespace mlst
