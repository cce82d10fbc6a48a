#include "plan/plan_search.hpp"

#include <deque>

#include "core/task_pool.hpp"
#include "plan/branching.hpp"
#include "plan/enumeration.hpp"
#include "plan/relaxation.hpp"

namespace mlst {

// A step that seldom finds anything is seldom tried.
struct Yield {
    float rate = 1, credit = 0;

    bool is_due() {
        credit = std::min(credit + std::max(16 * rate * rate, 0.002f), 1.0f);
        return credit >= 1;
    }
    bool record(bool found) {
        rate += (found - rate) / 16;
        credit = 0;
        return found;
    }
};

// What it has cost to finish a node with so many picks left, by the LP and by enumeration.
struct Effort {
    double by_lp = 0, by_enumeration = 0;
    double spent_on_lp = 0, spent_on_enumeration = 0;

    // The dearer way gets a small share, so that its figure stays fresh.
    bool prefers_enumeration() const {
        if (by_lp == 0) return false;
        return by_enumeration < by_lp ? 20 * spent_on_lp > spent_on_enumeration
                                      : 50 * spent_on_enumeration < spent_on_lp;
    }
    static void book(double& mean, double& spent, double work) {
        mean += (work - mean) / (mean > 0 ? 16 : 1);
        spent += work;
    }
};

// One thread's depth-first share. A column is chosen in a new node, and dropped in the old one,
// which stays on the stack as the other branch.
class PlanSearch::Worker {
public:
    Worker(PlanSearch& search, TaskPool<PlanNode>& pool, Weight target, const Budget& budget,
           int number)
        : search_(search),
          columns_(search.columns_),
          incumbent_(search.incumbent_),
          pool_(pool),
          target_(target),
          budget_(budget),
          separator_(columns_.instance, search.seed_ + number),
          relaxation_(columns_),
          enumeration_(columns_, incumbent_, separator_),
          stack_(1) {}

    // Adds cuts while they raise the bound. Nothing is fixed, so the root serves every target.
    void strengthen(PlanNode& root, int& stalls) {
        constexpr int most_stalls = 8;
        for (double before = -1; stalls < most_stalls && !budget_.must_stop();) {
            const auto status = relaxation_.solve(root, incumbent_.backbone_cost() - 1, budget_);
            incumbent_.raise_cost_bound(root.spent -
                                        floor_to_weight(-relaxation_.proved_cost(root)));
            if (status != Tableau::Status::optimal) break;
            if (root.lp.objective() < before * 1.0003 + 1e-3) ++stalls;
            before = root.lp.objective();
            relaxation_.tidy(root);
            if (!added_cuts(root, true)) break;
        }
        if (budget_.remaining() > 0) stalls = most_stalls;
    }

    template <class Duties>
    void run(Duties duties) {
        while (pool_.take(stack_[0].node)) {
            stack_[0].picks = -1;
            for (int base = 0, depth = 0; depth >= base;) {
                ++nodes_;
                if (work() > next_poll_) {
                    next_poll_ = work() + 500'000;
                    duties();
                    if (budget_.must_stop() || incumbent_.cost_bound() > most()) pool_.abandon();
                }
                if (pool_.abandoned()) break;
                if (depth > base && pool_.wants_work()) pool_.give(stack_[base++].node);
                depth += step(depth);
            }
            pool_.finish_task();
        }
        search_.nodes_ += nodes_;
    }

private:
    struct Frame {
        PlanNode node;
        int picks = -1;  // if its work is to be booked
        std::int64_t work_before = 0;
    };
    static constexpr int closed = -1, cut_rounds = 2;
    static constexpr std::int64_t most_enumeration_work = 200'000'000;

    std::int64_t work() const { return work_ + relaxation_.work + enumeration_.work; }
    Weight most() const { return std::min(target_, incumbent_.backbone_cost()) - 1; }

    // Works on the node at this depth, and returns the change of depth.
    int step(int depth) {
        Frame& frame = stack_[depth];
        work_ += 2000;
        const int column = column_to_branch_on(frame.node);
        if (column == closed) {
            if (frame.picks >= 0) {
                Effort& effort = efforts_[frame.picks];
                Effort::book(effort.by_lp, effort.spent_on_lp, work() - frame.work_before);
            }
            return -1;
        }
        if (depth + 1 == std::ssize(stack_)) stack_.emplace_back();
        Frame& child = stack_[depth + 1];
        child.node = frame.node;
        child.node.fix(columns_, column, true);
        frame.node.fix(columns_, column, false);
        return is_enumerated(child) ? 0 : +1;
    }

    bool is_enumerated(Frame& frame) {
        const PlanNode& node = frame.node;
        const Instance& instance = columns_.instance;
        const Weight allowance = most() - node.spent;
        frame.picks = -1;
        const bool has_extras = instance.wishes.coverage > 1 || instance.wishes.connectivity > 1 ||
                                !instance.spans() || instance.routes;
        if (has_extras || allowance < 0) return false;
        Weight lightest = most_weight;
        int free = 0;
        for_each_bit(node.free.data(), columns_.words(),
                     [&](int j) { lightest = std::min(lightest, columns_.cost[j]), ++free; });
        if (lightest == 0 || allowance / lightest > Enumeration::most_picks ||
            free > Enumeration::most_columns)
            return false;
        const int picks = static_cast<int>(allowance / lightest);
        Effort& effort = efforts_[picks];
        if (effort.prefers_enumeration()) {
            const std::int64_t before = work();
            const auto limit = std::min<double>(8 * effort.by_lp, most_enumeration_work);
            const bool finished = enumeration_.finish(node, allowance, lightest, limit);
            const double used = work() - before;
            Effort::book(effort.by_enumeration, effort.spent_on_enumeration,
                         finished ? used : used + effort.by_lp);
            if (finished) return true;
        }
        frame.picks = picks;
        frame.work_before = work();
        return false;
    }

    int column_to_branch_on(PlanNode& node) {
        bool is_restarted = false;
        for (int round = 0;; ++round) {
            const Weight most = this->most();
            if (node.spent > most) return closed;
            if (drop_too_dear(node, most - node.spent)) relaxation_.restart(node);
            if (std::ranges::none_of(node.free, std::identity{})) {
                const Mask relays = node.vertices(columns_, false);
                if (separator_.is_plan(relays)) incumbent_.offer_backbone(relays);
                return closed;
            }
            const auto status = relaxation_.solve(node, most, budget_);
            const bool is_optimal = status == Tableau::Status::optimal;
            if (is_optimal &&
                (added_integral_cuts(node) || (round < cut_rounds && added_cuts(node, false))) &&
                !budget_.must_stop())
                continue;
            if (most != this->most()) continue;
            // The allowance is rounded up, as a double cannot hold every weight.
            const double slack = static_cast<double>(most - node.spent) * (1 + 1e-15) -
                                 relaxation_.proved_cost(node);
            if (slack < 0) return closed;
            if (!is_optimal && !is_restarted && !budget_.must_stop()) {
                relaxation_.restart(node);  // its errors may have added up
                is_restarted = true;
                continue;
            }
            const Weight spent = node.spent;
            relaxation_.fix_by_reduced_cost(node, slack);
            if (node.spent != spent && node.spent > most) return closed;
            relaxation_.tidy(node);
            const int column =
                branching_column(columns_, node, is_optimal ? &relaxation_.share : nullptr);
            if (column >= 0) return column;
        }
    }

    // Returns whether the costs that are left have become too small for the LP's unit.
    bool drop_too_dear(PlanNode& node, Weight allowance) const {
        if (node.lp_unit == 1 && allowance > 0) return false;
        Weight heaviest = 1;
        const Bits free = node.free;
        for_each_bit(free.data(), columns_.words(), [&](int j) {
            if (columns_.cost[j] > allowance)
                node.fix(columns_, j, false);
            else
                heaviest = std::max(heaviest, columns_.cost[j]);
        });
        return heaviest < node.lp_unit / 32;
    }

    // By vertex. What is chosen has a little more than 1, so that cuts are stated for it.
    std::vector<float> shares(const PlanNode& node) const {
        const Mask chosen = node.vertices(columns_, false);
        std::vector<float> share(chosen.size());
        for (std::size_t v = 0; v < share.size(); ++v) share[v] = chosen[v] * 1.00001f;
        for_each_bit(node.free.data(), columns_.words(),
                     [&](int j) { share[columns_.vertex[j]] = relaxation_.share[j]; });
        return share;
    }

    bool added(PlanNode& node, const CoveringRows& rows) {
        for (const CoveringRow& row : rows) node.add(columns_, row, true);
        work_ += 2 * std::ssize(columns_.instance.targets) * (2 + std::ssize(rows)) + 10000;
        return !rows.empty();
    }

    // Offers the LP's solution if it is a plan.
    bool added_integral_cuts(PlanNode& node) {
        if (std::ranges::any_of(relaxation_.share, is_fractional)) return false;
        const std::vector<float> share = shares(node);
        Mask relays(share.size());
        for (std::size_t v = 0; v < share.size(); ++v) relays[v] = share[v] > 0.5f;
        if (!separator_.is_plan(relays))
            return added(node,
                         separator_.violated_by(relays, node.vertices(columns_, true), share, 16));
        incumbent_.offer_backbone(relays);
        return false;
    }

    // Below the root, a hop limit's own cuts keep the relays connected for far less work.
    bool added_cuts(PlanNode& node, bool at_root) {
        const std::size_t most = at_root ? 50 : 6;
        const bool by_hops = (columns_.instance.wishes.max_hops || columns_.instance.routes) &&
                             (at_root || hop_yield_.is_due());
        const bool by_cuts = at_root || (!by_hops && cut_yield_.is_due());
        if (!by_hops && !by_cuts) return false;
        const std::vector<float> share = shares(node);
        const Mask alive = node.vertices(columns_, true);
        bool found = false;
        if (by_hops)
            found =
                hop_yield_.record(added(node, separator_.route_cuts(share, alive, most, at_root)));
        if (by_cuts)
            found |= cut_yield_.record(added(node, separator_.vertex_cuts(share, alive, most)));
        return found;
    }

    PlanSearch& search_;
    const Columns& columns_;
    Incumbent& incumbent_;
    TaskPool<PlanNode>& pool_;
    const Weight target_;
    const Budget& budget_;
    Separator separator_;
    PlanRelaxation relaxation_;
    Enumeration enumeration_;
    std::deque<Frame> stack_;
    Yield cut_yield_, hop_yield_;
    std::array<Effort, Enumeration::most_picks + 1> efforts_;
    std::int64_t nodes_ = 0, work_ = 0, next_poll_ = 0;
};

PlanSearch::PlanSearch(Incumbent& incumbent, int threads, std::uint64_t seed)
    : incumbent_(incumbent), threads_(threads), seed_(seed), columns_(incumbent.instance) {
    root_.chosen.assign(columns_.words(), 0);
    fill_bits(root_.free, columns_.words(), columns_.size());
    root_.members.reset(0, columns_.words());
    for (const CoveringRow& row : stated_rows(incumbent.instance)) root_.add(columns_, row, false);
    PlanRelaxation(columns_).restart(root_);
}

bool PlanSearch::refute(Weight target, const Budget& budget) {
    TaskPool<PlanNode> pool;
    pool.work_on_threads(threads_, [&](int number, const auto& start_helpers) {
        Worker worker(*this, pool, target, budget, number);
        if (number == 0) worker.strengthen(root_, root_stalls_);
        if (number == 0) pool.give(root_);
        worker.run([&, polls = 0]() mutable {
            if (++polls == 3) start_helpers();
        });
    });
    if (!pool.abandoned()) incumbent_.raise_cost_bound(target);
    return !pool.abandoned();
}

}  // namespace mlst
