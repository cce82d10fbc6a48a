#include "plan/relaxation.hpp"

#include "core/random.hpp"

namespace mlst {
namespace {

// Equal costs make the simplex method stall. Lowering them keeps its bounds on the safe side.
constexpr double perturbation = 5e-5;
// The cut-off must be passed by more than the LP's errors, in units of its heaviest cost.
constexpr double margin = 3e-4;
// Far above the rounding of a sum of a million doubles, as a share of the size of its terms.
constexpr double rounding = 1e-9;
constexpr float least_violation = 1e-3f;
constexpr int most_rows_a_round = 12, most_idle = 10;
// A row with this surplus leaves the tableau, which then pivots faster.
constexpr float far_from_tight = 0.5f;

}  // namespace

void PlanRelaxation::restart(PlanNode& node) const {
    node.lp_base = node.spent;
    node.lp_unit = 1;
    for_each_bit(node.free.data(), columns_.words(),
                 [&](int j) { node.lp_unit = std::max(node.lp_unit, columns_.cost[j]); });
    std::vector<float> costs(columns_.size(), -1);
    Random random(0);
    for_each_bit(node.free.data(), columns_.words(), [&](int j) {
        costs[j] = static_cast<float>((1 - perturbation * random.unit()) * columns_.cost[j] /
                                      node.lp_unit);
    });
    node.lp.reset(costs);
    for (OpenRow& row : node.rows) row.in_lp = false;
}

void PlanRelaxation::enter(PlanNode& node, int r) {
    OpenRow& row = node.rows[r];
    terms_.clear();
    node.for_each_member(r, [&](int j) { terms_.push_back({j, 1}); });
    for (int j : row.extras)
        if (j >= 0) terms_.push_back({j, row.factor});
    node.lp.add_row(r, terms_, row.need);
    row.in_lp = true;
    row.idle = 0;
}

bool PlanRelaxation::enter_violated(PlanNode& node) {
    const int words = columns_.words();
    share.assign(columns_.size(), 0);
    support_.assign(words, 0);
    for_each_bit(node.free.data(), words, [&](int j) {
        share[j] = std::clamp(node.lp.value_of(j), 0.0f, 1.0f);
        if (share[j] > 0) set_bit(support_.data(), j);
    });
    violated_.clear();
    for (int r = 0; r < node.members.lines; ++r) {
        const OpenRow& row = node.rows[r];
        if (row.in_lp) continue;
        auto lack = static_cast<float>(row.need);
        for (int j : row.extras) lack -= j < 0 ? 0 : row.factor * share[j];
        for (int w = 0; w < words && lack > 0; ++w)
            for (Word rest = node.members[r][w] & support_[w]; rest; rest &= rest - 1)
                lack -= share[64 * w + std::countr_zero(rest)];
        if (lack > least_violation) violated_.push_back({-lack, r});
        work += 25;
    }
    const auto count =
        std::min<std::size_t>(violated_.size(), most_rows_a_round + words * words / 2);
    std::ranges::partial_sort(violated_, violated_.begin() + count);
    for (std::size_t i = 0; i < count; ++i) enter(node, violated_[i].second);
    return count > 0;
}

Tableau::Status PlanRelaxation::solve(PlanNode& node, Weight most, const Budget& budget) {
    const double cutoff = static_cast<double>(most - node.lp_base) / node.lp_unit + margin;
    for (int stalls = 0, round = 1; stalls < 20 + columns_.size() / 4; ++round) {
        work -= node.lp.work();
        const auto status = node.lp.solve(cutoff, 100);
        work += node.lp.work();
        if (status == Tableau::Status::cut_off) return status;
        if (status == Tableau::Status::unfinished)
            ++stalls;
        else if (!enter_violated(node))
            return status;
        if (round % 8 == 0 && budget.must_stop()) break;
        if (round % 32 == 0 && status == Tableau::Status::optimal) ++stalls;
    }
    return Tableau::Status::unfinished;
}

double PlanRelaxation::proved_cost(const PlanNode& node) {
    reduced_.assign(columns_.size(), 0);
    double bound = 0, size = 0;
    node.lp.for_each_tight_row([&](int r, double multiplier) {
        if (!(multiplier > 0 && multiplier < 1e30)) return;
        const OpenRow& row = node.rows[r];
        const double price = multiplier * node.lp_unit;
        bound += price * row.need;
        int terms = std::abs(row.need) + 2 * std::abs(row.factor);
        node.for_each_member(r, [&](int j) { reduced_[j] -= price, ++terms; });
        for (int j : row.extras)
            if (j >= 0) reduced_[j] -= price * row.factor;
        size += price * terms;
    });
    for_each_bit(node.free.data(), columns_.words(), [&](int j) {
        reduced_[j] += static_cast<double>(columns_.cost[j]);
        bound += std::min(reduced_[j], 0.0);
    });
    return bound - rounding * size;
}

void PlanRelaxation::fix_by_reduced_cost(PlanNode& node, double slack) const {
    const Bits free = node.free;
    for_each_bit(free.data(), columns_.words(), [&](int j) {
        if (std::abs(reduced_[j]) * (1 - rounding) > slack) node.fix(columns_, j, reduced_[j] < 0);
    });
}

void PlanRelaxation::tidy(PlanNode& node) {
    node.lp.for_each_slack_row([&](int r, float surplus) {
        OpenRow& row = node.rows[r];
        if (row.is_met() || surplus > far_from_tight) row.in_lp = false;
    });
    const int words = node.members.words;
    std::vector<int>& renamed = renamed_;
    renamed.assign(node.rows.size(), -1);
    int kept = 0;
    for (int r = 0; r < node.members.lines; ++r) {
        OpenRow row = node.rows[r];
        if (!row.in_lp && (row.is_met() || (row.is_cut && ++row.idle > most_idle))) continue;
        if (row.in_lp) renamed[r] = kept;
        for (int w = 0; w < words; ++w) node.members[kept][w] = node.members[r][w];
        node.rows[kept++] = row;
    }
    node.rows.resize(kept);
    node.members.lines = kept;
    node.members.data.resize(static_cast<std::size_t>(kept) * words);
    node.lp.rename_rows(renamed);
}

}  // namespace mlst
