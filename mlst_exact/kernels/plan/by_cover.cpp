#include "plan/by_cover.hpp"

#include "plan/separation.hpp"

namespace mlst {

class PlanByCover::Rows final : public FurtherRows {
public:
    explicit Rows(PlanByCover& search)
        : search_(search), problem_(search.board_.problem), separator_(problem_, search.seed_) {}

    Sets missed_by(const Mask& chosen, const Mask& usable) override {
        Demands demands = of_lonely_relays(chosen);
        if (demands.empty())
            demands = separator_.violated_by(chosen, usable, std::vector<float>(chosen.size()), 4);
        if (demands.empty()) search_.board_.offer(chosen);
        Sets sets;
        for (Demand& demand : demands) {
            std::erase_if(demand.members, [&](int v) { return chosen[v]; });
            sets.push_back(std::move(demand.members));
        }
        return sets;
    }

    Weight best_cost() const override { return search_.board_.cost() - search_.required_cost_; }

private:
    // A relay that talks to fewer than K others needs one more.
    Demands of_lonely_relays(const Mask& chosen) const {
        Demands demands;
        for (int v = 0; v < problem_.size() && problem_.connectivity > 1; ++v) {
            const auto around = problem_.neighbours(v);
            const auto is_chosen = [&](int u) { return chosen[u]; };
            if (chosen[v] && std::ranges::count_if(around, is_chosen) < problem_.connectivity)
                demands.push_back({{around.begin(), around.end()}});
        }
        return demands;
    }

    PlanByCover& search_;
    const PlanProblem& problem_;
    Separator separator_;
};

bool PlanByCover::suits(const PlanProblem& problem) {
    for (int v = 0; v < problem.size(); ++v)
        if (problem.is_undecided(v) && problem.cost[v] == 0) return false;
    return problem.coverage == 1 && problem.max_hops != 2 && problem.size() >= 3;
}

PlanByCover::PlanByCover(PlanBoard& board, int threads, std::uint64_t seed)
    : board_(board),
      threads_(threads),
      seed_(seed),
      required_cost_(board.problem.cost_of(board.problem.required)),
      instance_{board.problem, board.problem.cost, board.problem.allowed} {
    for (int v = 0; v < instance_.size(); ++v) {
        instance_.forced_leaf[v] = !board.problem.allowed[v];
        if (board.problem.required[v]) instance_.weight[v] = 0;
    }
}

bool PlanByCover::refute(Weight target, const Budget& budget) {
    constexpr std::size_t memory_bytes = std::size_t{1} << 30;
    while (true) {
        Incumbent unused(instance_);
        const CoverSettings settings{target - required_cost_,
                                     threads_,
                                     memory_bytes,
                                     instruction_sets().front(),
                                     relaxation_,
                                     nullptr,
                                     nullptr,
                                     [&] { return std::make_unique<Rows>(*this); }};
        const CoverOutcome outcome = cover_search(unused, budget, settings);
        nodes_ += outcome.nodes;
        if (outcome.finished) board_.tighten(target);
        // A search that turns to the forest relaxation stops, to be started again.
        const bool has_turned =
            std::exchange(relaxation_, outcome.relaxation) != outcome.relaxation;
        if (outcome.finished || !has_turned) return outcome.finished;
    }
}

}  // namespace mlst
