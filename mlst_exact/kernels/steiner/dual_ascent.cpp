#include "steiner/dual_ascent.hpp"

#include <queue>

namespace mlst {
namespace {

constexpr std::size_t most_members = 1 << 23;  // of the cuts' sides and rows together
// A terminal keeps its turn while its cut is at most so much larger than the next one's.
constexpr double eagerness = 1.25, most_bias = 0.3;

class Ascent {
public:
    std::vector<Iterate::PricedRow> cuts;

    Ascent(const ArcGraph& graph, const Box& box, float saturation)
        : graph_(graph),
          box_(box),
          saturation_(saturation),
          left_(graph.variables()),
          inside_(graph.size() + 1),
          is_active_(graph.size()) {
        const Costs costs(graph);
        for (int v = 0; v < graph.size(); ++v)
            for (const auto& entry : graph.into(v))
                left_[entry.arc] = box.lower[v] ? 0 : costs.of(v);
    }

    // False if the cuts have grown too large.
    bool run(Random& random, const Budget& budget) {
        // A terminal is a vertex that must relay, or from there on a group.
        std::priority_queue<std::tuple<double, int, double>> waiting;
        const auto wait = [&](int terminal) {
            waiting.emplace(-random.unit(), terminal, 1 + most_bias * random.unit());
        };
        for (int v = 0; v < graph_.size(); ++v)
            if ((is_active_[v] = box_.lower[v])) wait(v);
        for (int g = 0; g < std::ssize(graph_.groups); ++g)
            if (std::ranges::none_of(graph_.groups[g], [&](int v) { return box_.lower[v]; }))
                wait(graph_.size() + g);
        for (int turn = 1; !waiting.empty() && members_ < most_members; ++turn) {
            if (turn % 64 == 0 && budget.must_stop()) break;
            const auto [stored, terminal, bias] = waiting.top();
            waiting.pop();
            bool is_open = gather(terminal);
            const double next = waiting.empty() ? HUGE_VAL : -std::get<0>(waiting.top());
            while (is_open && bias * std::ssize(entering_) <= eagerness * next &&
                   members_ < most_members)
                raise(terminal), is_open = spread(terminal);
            if (is_open)
                waiting.emplace(-bias * std::ssize(entering_), terminal, bias);
            else if (terminal < graph_.size())
                is_active_[terminal] = false;
        }
        return members_ < most_members;
    }

private:
    void take(int v) { inside_[v] = true, side_.push_back(v); }

    bool gather(int terminal) {
        for (int v : side_) inside_[v] = false;
        side_.clear(), entering_.clear(), read_ = 0;
        if (terminal < graph_.size())
            take(terminal);
        else
            for (int v : graph_.groups[terminal - graph_.size()]) take(v);
        return spread(terminal);
    }

    // Takes in all that reaches the side at no cost. False if that is the root or another terminal
    // that is still rising, or if nothing leads in.
    bool spread(int terminal) {
        for (const auto& [tail, arc] : entering_)
            if (left_[arc] <= saturation_ && !inside_[tail]) take(tail);
        for (; read_ < side_.size(); ++read_) {
            const int v = side_[read_];
            if (v == graph_.root() || (is_active_[v] && v != terminal)) return false;
            members_ += graph_.into(v).size() / 16;
            for (const auto& entry : graph_.into(v)) {
                if (!box_.upper[entry.arc] || inside_[entry.tail]) continue;
                left_[entry.arc] <= saturation_ ? take(entry.tail) : entering_.push_back(entry);
            }
        }
        std::erase_if(entering_, [&](const auto& entry) { return inside_[entry.tail]; });
        return !entering_.empty();
    }

    void raise(int terminal) {
        float price = Costs::most;
        for (const auto& entry : entering_) price = std::min(price, left_[entry.arc]);
        for (const auto& entry : entering_) left_[entry.arc] -= price;
        const bool is_group = terminal >= graph_.size();
        const int t = is_group || graph_.box.lower[terminal] ? -1 : terminal;
        auto row = std::make_shared<Row>(graph_.cut(side_, inside_, t));
        row->cut = {side_, t};
        row->reason =
            is_group ? graph_.centres[terminal - graph_.size()] : graph_.original[terminal];
        members_ += side_.size() + row->entries();
        cuts.push_back({std::move(row), price});
    }

    const ArcGraph& graph_;
    const Box& box_;
    const float saturation_;  // an arc with no more than this left counts as paid for
    std::vector<float> left_;
    Mask inside_, is_active_;
    std::vector<int> side_;
    std::vector<ArcGraph::Entry> entering_;
    std::size_t read_ = 0, members_ = 0;
};

}  // namespace

Iterate ascended(const ArcGraph& graph, const Box& box, const Iterate& iterate, Random& random,
                 const Budget& budget) {
    Iterate result = iterate;
    std::erase_if(result.rows,
                  [](const auto& priced) { return priced.row->kind == Row::Kind::cut; });
    for (auto& priced : result.rows) priced.price = 0;
    std::vector<Iterate::PricedRow> cuts;
    // Under uneven costs each step pays for few arcs. Coarser steps are then fewer.
    for (float saturation : {1e-4f, 0.05f, 0.3f}) {
        Ascent ascent(graph, box, saturation);
        const bool has_ended = ascent.run(random, budget);
        cuts = std::move(ascent.cuts);
        const auto is_small = [&](const auto& cut) { return cut.price < 0.5f; };
        if (has_ended || std::ranges::none_of(cuts, is_small)) break;
    }
    // The degree rows pass on to the arcs what the cuts leave of each vertex's cost.
    const Costs costs(graph);
    std::vector<float> load(graph.size());
    for (const auto& [row, price, idle, name] : cuts) {
        for (int j : row->added)
            if (j < graph.size()) load[j] += price;
        for (int j : row->subtracted)
            if (j < graph.size()) load[j] -= price;
    }
    for (auto& priced : result.rows)
        if (const int v = priced.row->kind == Row::Kind::degree ? priced.row->subtracted[0] : -1;
            v >= 0)
            priced.price = load[v] - (box.lower[v] ? 0 : costs.of(v));
    std::ranges::move(cuts, std::back_inserter(result.rows));
    return result;
}

}  // namespace mlst
