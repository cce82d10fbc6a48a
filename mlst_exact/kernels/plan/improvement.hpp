// Shares time between the two local searches.
#pragma once

#include "plan/exchange_search.hpp"
#include "plan/row_search.hpp"

namespace mlst {

class PlanImprovement {
public:
    PlanImprovement(PlanBoard& board, std::uint64_t seed)
        : board_(board), exchanges_(board, seed), rows_(board, seed) {}

    int sites() const { return board_.problem.size(); }
    void construct(const Mask& plan, const Budget& budget) { exchanges_.construct(plan, budget); }

    // The search that last found a better plan gets the greater part.
    void run(double seconds, const Budget& whole) {
        const Budget budget = whole.slice(seconds);
        while (!board_.closed() && !budget.expired()) {
            const bool by_rows = board_.problem.size() <= most_for_rows &&
                                 seconds_[1] < seconds_[0] * (rows_lead_ ? 3 : 1 / 3.0);
            const double started = clock_seconds();
            const Weight before = board_.cost();
            const Budget turn = budget.slice(std::max(0.001, (seconds_[0] + seconds_[1]) / 50));
            by_rows ? rows_.run(turn) : exchanges_.run(turn, whole);
            seconds_[by_rows] += clock_seconds() - started;
            if (board_.cost() < before) rows_lead_ = by_rows;
        }
    }

    // As `run`, but the same on every run.
    void walk(std::int64_t polls, const Budget& whole) {
        exchanges_.run(whole.counted(polls), whole);
        if (board_.problem.size() <= most_for_rows) rows_.run(whole.counted(polls));
    }

private:
    // On more sites, a set that meets the known rows is hardly ever a plan.
    static constexpr int most_for_rows = 2000;

    PlanBoard& board_;
    ExchangeSearch exchanges_;
    RowSearch rows_;
    std::array<double, 2> seconds_{};
    // Beyond two hops, the rows are too many to learn.
    bool rows_lead_ = board_.problem.max_hops <= 2;
};

}  // namespace mlst
