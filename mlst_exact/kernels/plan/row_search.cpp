#include "plan/row_search.hpp"

namespace mlst {
namespace {

constexpr std::size_t most_learned = 3000, most_lessons = 4;

}  // namespace

RowSearch::RowSearch(Incumbent& incumbent, std::uint64_t seed)
    : incumbent_(incumbent),
      instance_(incumbent.instance),
      separator_(instance_, seed),
      random_(seed),
      lessons_(instance_.routes ? most_lessons + instance_.size() / 4 : most_lessons) {}

void RowSearch::restart() {
    const int size = instance_.size();
    CoveringRows stated = stated_rows(instance_);
    most_rows_ = 2 * stated.size() + most_learned + (instance_.routes ? 40 * size : 0);
    rows_.clear();
    member_of_.assign(size, {});
    extra_of_.assign(size, {});
    for (auto* numbers : {&gain_, &loss_}) numbers->assign(size, 0);
    flipped_at_.assign(size, -100);
    short_rows_ = IndexSet(static_cast<int>(most_rows_ + lessons_) + size);
    removable_ = IndexSet(size);
    relays_ = incumbent_.backbone();
    for (int v = 0; v < size; ++v) {
        relays_[v] = instance_.required[v] || (relays_[v] && instance_.may_relay(v));
        if (relays_[v] && !instance_.required[v]) removable_.insert(v);
    }
    cost_ = instance_.cost_of(relays_);
    for (CoveringRow& row : stated) add(std::move(row));
    drop_spare();
}

void RowSearch::add(CoveringRow row) {
    const int r = static_cast<int>(rows_.size());
    int surplus = -row.need;
    for (int v : row.members) surplus += relays_[v];
    std::erase_if(row.members, [&](int v) { return !instance_.is_undecided(v); });
    for (int v : row.members) member_of_[v].push_back(r);
    for (int v : row.extras)
        if (v >= 0) surplus += row.factor * relays_[v], extra_of_[v].push_back(r);
    rows_.push_back({std::move(row), 1});
    shift(r, surplus - 1);
}

void RowSearch::shift(int r, int change) {
    Row& row = rows_[r];
    const int before = row.surplus, after = row.surplus += change;
    if (const std::int64_t more = row.weight * ((after <= 0) - (before <= 0)))
        for (int v : row.members) loss_[v] += more;
    if (const std::int64_t more = row.weight * ((after < 0) - (before < 0))) {
        for (int v : row.members) gain_[v] += more;
        after < 0 ? short_rows_.insert(r) : short_rows_.erase(r);
    }
}

void RowSearch::flip(int v) {
    const int change = relays_[v] ? -1 : 1;
    relays_[v] ^= 1;
    relays_[v] ? removable_.insert(v) : removable_.erase(v);
    cost_ += change * instance_.weight[v];
    flipped_at_[v] = steps_;
    for (int r : member_of_[v]) shift(r, change);
    for (int r : extra_of_[v]) shift(r, change * rows_[r].factor);
}

// The weighted shortfall that a flip removes, for its cost.
double RowSearch::merit(int v) const {
    std::int64_t removed = relays_[v] ? -loss_[v] : gain_[v];
    for (int r : extra_of_[v]) {
        const Row& row = rows_[r];
        const int after = row.surplus + (relays_[v] ? -row.factor : row.factor);
        removed += row.weight * (std::min(after, 0) - std::min(row.surplus, 0));
    }
    return static_cast<double>(removed) / (static_cast<double>(instance_.weight[v]) + 1e-3);
}

// A vertex that has just been flipped comes last, and ties go to the one that has rested longest.
template <class Vertices>
int RowSearch::best_of(const Vertices& vertices, bool are_relays) const {
    const std::int64_t rested = steps_ - (are_relays ? 0 : 3) - steps_ % 2;
    int best = -1;
    std::tuple<bool, double, std::int64_t> best_key;
    for (int v : vertices) {
        if (relays_[v] != are_relays) continue;
        const std::tuple key{flipped_at_[v] < rested, merit(v), -flipped_at_[v]};
        if (best < 0 || key > best_key) best = v, best_key = key;
    }
    return best;
}

bool RowSearch::drop_one() {
    const int v = best_of(removable_.items(), true);
    if (v >= 0) flip(v);
    return v >= 0;
}

// Under needs of routes each lesson is dear, so the next set is as far below as the rows allow.
void RowSearch::drop_spare() {
    if (!instance_.routes) return;
    std::vector<int> order = removable_.items();
    random_.shuffle(order);
    std::ranges::stable_sort(order, {}, [&](int v) {
        return std::ssize(member_of_[v]) / (static_cast<double>(instance_.weight[v]) + 1e-3);
    });
    for (int v : order)
        if (merit(v) >= 0) flip(v);
}

void RowSearch::step() {
    ++steps_;
    while (cost_ >= incumbent_.backbone_cost())
        if (!drop_one()) return;
    if (short_rows_.empty()) {
        const std::vector<float> no_shares(relays_.size());
        CoveringRows lessons =
            separator_.violated_by(relays_, instance_.allowed(), no_shares, lessons_);
        if (lessons.empty()) incumbent_.offer_backbone(relays_), drop_spare();
        for (CoveringRow& lesson : lessons) add(std::move(lesson));
        return;
    }
    const Row& row = rows_[random_.pick(short_rows_.items())];
    int v = best_of(row.members, false);
    for (int extra : row.extras)
        if (extra >= 0 && instance_.is_undecided(extra) && relays_[extra] == (row.factor < 0) &&
            (v < 0 ||
             (row.factor > 0 && merit(extra) > merit(v) && flipped_at_[extra] < steps_ - 2)))
            v = extra;
    if (v >= 0) flip(v);
    while (cost_ >= incumbent_.backbone_cost() && drop_one()) continue;
    for (int r : short_rows_.items()) {
        ++rows_[r].weight;
        for (int u : rows_[r].members) ++gain_[u], ++loss_[u];
    }
}

void RowSearch::run(const Budget& budget) {
    while (!incumbent_.closed() && !budget.must_stop())
        for (int i = 0; i < 8 && !(i && instance_.routes && short_rows_.empty()); ++i) {
            if (rows_.size() >= most_rows_) restart();
            step();
        }
}

}  // namespace mlst
