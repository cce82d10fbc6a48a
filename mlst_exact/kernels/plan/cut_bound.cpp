#include "plan/cut_bound.hpp"

#include <set>

#include "plan/local_cuts.hpp"
#include "plan/separation.hpp"

namespace mlst {
namespace {

constexpr int steps_a_round = 150, first_reach = 40, last_reach = 300, most_idle_rounds = 2;
constexpr std::size_t most_members = 1 << 25;  // of all rows together

// Primal-dual hybrid gradient steps, as in steiner/first_order.hpp.
class CutLp {
public:
    explicit CutLp(const Instance& instance)
        : share(instance.required.begin(), instance.required.end()), instance_(instance) {
        for (CoveringRow& row : stated_rows(instance)) rows_.push_back({std::move(row), 0, -1});
        typical_ = static_cast<double>(instance.cost_of(instance.allowed()) + 1) / instance.size();
    }

    // Each plan costs at least what it returns.
    double run(const Budget& budget);
    // Returns the number of new cuts.
    int exchange_cuts(int reach, const Budget& budget);

    std::vector<double> share;

private:
    struct PricedRow : CoveringRow {
        double price = 0;
        int idle = 0;  // rounds without a price, or -1 if it stays

        template <class Visit>
        void for_each(Visit visit) const {
            for (int v : members) visit(v, 1);
            for (int v : extras)
                if (v >= 0) visit(v, factor);
        }
    };

    std::vector<double> loads() const;
    double bound() const;

    const Instance& instance_;
    std::vector<PricedRow> rows_;
    double typical_ = 0;
};

std::vector<double> CutLp::loads() const {
    std::vector<double> load(share.size());
    for (const PricedRow& row : rows_)
        if (row.price != 0) row.for_each([&](int v, int times) { load[v] += times * row.price; });
    return load;
}

double CutLp::bound() const {
    const std::vector<double> load = loads();
    double total = 0, sizes = 0, terms = 8;
    for (const PricedRow& row : rows_) {
        total += row.need * row.price, ++terms;
        sizes += (row.need + std::ssize(row.members) + 2 * std::abs(row.factor)) * row.price;
    }
    for (int v = 0; v < instance_.size(); ++v) {
        if (instance_.forced_leaf[v]) continue;
        const auto weight = static_cast<double>(instance_.weight[v]);
        total += instance_.required[v] ? -load[v] : std::min(weight - load[v], 0.0);
        // A weight far above its load has no part in the sum, nor in its rounding.
        sizes += std::min(weight, 2 * std::abs(load[v])), ++terms;
    }
    return total - sizes * terms * 0x1p-50;
}

double CutLp::run(const Budget& budget) {
    const std::vector<double> first_share = share;
    std::vector<double> first_price, entries(share.size(), 1e-9), pushed = share;
    for (const PricedRow& row : rows_) {
        first_price.push_back(row.price);
        row.for_each([&](int v, int times) { entries[v] += std::abs(times); });
    }
    const double balance = 0.5 * typical_;
    for (int step = 1; step <= steps_a_round; ++step) {
        // The last step is a plain one, so that no price is negative.
        const bool is_last = step == steps_a_round || budget.must_stop();
        const auto moved = [&](double now, double next, double first) {
            return is_last ? next : std::lerp(2 * next - now, first, 1.0 / (step + 1));
        };
        const std::vector<double> load = loads();
        for (int v = 0; v < instance_.size(); ++v) {
            if (!instance_.is_undecided(v)) continue;
            const double gain = load[v] - static_cast<double>(instance_.weight[v]);
            const double next = std::clamp(share[v] + gain / (balance * entries[v]), 0.0, 1.0);
            pushed[v] = 2 * next - share[v];
            share[v] = moved(share[v], next, first_share[v]);
        }
        for (std::size_t r = 0; r < rows_.size(); ++r) {
            PricedRow& row = rows_[r];
            double lack = row.need;
            row.for_each([&](int v, int times) { lack -= times * pushed[v]; });
            const double length =
                std::max<double>(std::ssize(row.members) + std::abs(row.factor), 1);
            const double next = std::max(row.price + balance * lack / length, 0.0);
            row.price = moved(row.price, next, first_price[r]);
        }
        if (is_last) break;
    }
    return bound();
}

int CutLp::exchange_cuts(int reach, const Budget& budget) {
    for (PricedRow& row : rows_)
        if (row.idle >= 0) row.idle = row.price > 1e-6 * typical_ ? 0 : row.idle + 1;
    std::erase_if(rows_, [](const PricedRow& row) { return row.idle >= most_idle_rounds; });
    std::set<std::vector<int>> known;
    std::size_t members = 0;
    for (const PricedRow& row : rows_) {
        members += row.members.size();
        if (row.idle >= 0) known.insert(row.members);
    }
    LocalCuts cuts(instance_);
    const std::size_t before = rows_.size();
    for (int v = 0; v < instance_.size() && members < most_members; ++v) {
        if (v % 16 == 0 && budget.must_stop()) break;
        if (auto row = cuts.around(v, share, reach); row && known.insert(row->members).second)
            members += row->members.size(), rows_.push_back({std::move(*row)});
    }
    return static_cast<int>(rows_.size() - before);
}

}  // namespace

void tighten_by_local_cuts(Incumbent& incumbent, const Budget& budget) {
    CutLp lp(incumbent.instance);
    double best = 0;
    for (int reach = first_reach, quiet = 0; quiet < 6 && !incumbent.closed();) {
        const double bound = lp.run(budget);
        incumbent.raise_cost_bound(-floor_to_weight(-std::max(bound, 0.0)));
        if (budget.must_stop()) return;
        const double room = static_cast<double>(incumbent.backbone_cost()) - best;
        quiet = bound > best + 1e-3 * room ? 0 : quiet + 1;
        best = std::max(best, bound);
        if (lp.exchange_cuts(reach, budget) < incumbent.instance.size() / 20 || quiet > 2)
            reach = std::min(reach + reach / 2, last_reach);
    }
}

}  // namespace mlst
