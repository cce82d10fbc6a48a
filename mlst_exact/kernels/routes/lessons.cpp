#include "routes/lessons.hpp"

#include "core/bits.hpp"

namespace mlst {
namespace {

constexpr std::size_t most_kept = 3000, least_due = 40, most_fresh = 20000;
// A row that is so many times longer than the usual one of the shortest slows more than it prunes.
constexpr double most_length = 2.5;

}  // namespace

Lessons::Lessons(const Instance& instance) : size_(instance.size()) {
    RouteOracle oracle(instance, *instance.routes, 0);
    const Mask allowed = instance.allowed();
    for (const Fault& fault : oracle.faults(instance.required, most_kept))
        fresh_.push_back(oracle.row_for(fault, instance.required, allowed, {}));
}

bool Lessons::add(const std::vector<RouteRow>& rows) {
    const std::lock_guard lock(mutex_);
    if (fresh_.size() < most_fresh) fresh_.insert(fresh_.end(), rows.begin(), rows.end());
    return fresh_.size() >= due_;
}

const std::vector<RouteRow>& Lessons::sifted() {
    // Runs are cut short ever later, so one of them ends.
    if (fresh_.size() >= due_) due_ = std::max(least_due, due_ * 3 / 2);
    if (due_ > most_fresh) due_ = std::numeric_limits<std::size_t>::max();
    if (fresh_.empty()) return rows_;
    std::vector<RouteRow> all = std::exchange(fresh_, {});
    std::ranges::move(std::exchange(rows_, {}), std::back_inserter(all));
    std::ranges::stable_sort(all, {}, [](const RouteRow& row) { return row.members.size(); });
    Bits marked(words_for(size_));
    const std::size_t usual_at = std::min<std::size_t>(size_ / 4, 50);
    for (RouteRow& row : all) {
        const bool is_long =
            rows_.size() > usual_at &&
            row.members.size() > most_length * (2 + rows_[usual_at].members.size());
        if (is_long || rows_.size() == most_kept) break;
        for (int v : row.members) set_bit(marked.data(), v);
        const bool is_implied = std::ranges::any_of(rows_, [&](const RouteRow& kept) {
            return std::ranges::all_of(kept.members,
                                       [&](int v) { return has_bit(marked.data(), v); });
        });
        std::ranges::fill(marked, 0);
        if (!is_implied) rows_.push_back(std::move(row));
    }
    return rows_;
}

}  // namespace mlst
