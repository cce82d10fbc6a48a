#include "search/window_search.hpp"

#include "core/structure.hpp"
#include "search/penalty_annealer.hpp"
#include "tree_dp/tree_dp.hpp"

namespace mlst {
namespace {

// A vertex joins a window if its share differs from the backbone by this much.
constexpr std::array<float, 3> least_doubts{0, 0.02f, 0.3f};
// Ties are broken by a few steps for chance, and in every other window by as many for the shares.
constexpr Weight steps_per_weight = 1 << 10;
constexpr int tie_steps = 16;
constexpr std::size_t memory_bytes = 1 << 28;
// In annealing, a vertex costs more by as much as its share falls short of this, times a leaning.
constexpr float ample_share = 0.3f;
constexpr std::array<float, 4> leanings{0, 0.15f, 0.4f, 1};
constexpr std::size_t most_in_ball = 256;  // of one vertex's neighbours

}  // namespace

WindowSearch::WindowSearch(Incumbent& incumbent)
    : incumbent_(incumbent),
      instance_(incumbent.instance),
      cutter_(instance_),
      met_(instance_.size()) {
    for (int v = 0; v < instance_.size(); ++v)
        if (instance_.is_movable(v)) movable_.push_back(v);
}

void WindowSearch::guide(std::vector<float> shares) {
    if (std::ssize(shares) != instance_.size())
        throw std::logic_error("the shares have the wrong length");
    const std::lock_guard lock(mutex_);
    shares_ = std::move(shares);
}

// The doubtful vertices of a ragged ball around a doubtful one.
std::vector<int> WindowSearch::choose(int size, float least_doubt, Random& random) {
    const auto doubt = [&](int v) {
        if (!shares_.empty()) return std::abs(shares_[v] - backbone_[v]);
        return instance_.is_served(v) || backbone_[v] ? 1.0f : 0.0f;
    };
    int centre = random.pick(movable_);
    for (int tries = 0; tries < 8 && doubt(centre) < random.unit(); ++tries)
        centre = random.pick(movable_);
    std::vector<int> window, ball{centre};
    met_[centre] = true;
    for (std::size_t head = 0; head < ball.size() && std::ssize(window) < size; ++head) {
        std::swap(ball[head], ball[head + random.below((ball.size() - head + 1) / 2)]);
        const int v = ball[head];
        if (instance_.is_movable(v) && (doubt(v) >= least_doubt || random.below(16) == 0))
            window.push_back(v);
        // Through a hub the ball would scatter over the whole graph.
        const auto around = instance_.neighbours(v);
        const std::size_t first = random.below(around.size());
        for (std::size_t i = 0; i < std::min<std::size_t>(around.size(), 24); ++i)
            if (const int u = around[(first + i) % around.size()]; !std::exchange(met_[u], true))
                ball.push_back(u);
    }
    for (int v : ball) met_[v] = false;
    return window;
}

// A round ball with so many relays that can move.
std::vector<int> WindowSearch::ball_of(int relays, Random& random) {
    std::vector<int> window, ball{random.pick(movable_)};
    for (int tries = 0; tries < 1000 && !backbone_[ball[0]]; ++tries)
        ball[0] = random.pick(movable_);
    met_[ball[0]] = true;
    for (std::size_t head = 0; head < ball.size() && relays > 0; ++head) {
        const int v = ball[head];
        if (instance_.is_movable(v)) window.push_back(v), relays -= backbone_[v];
        const auto around = instance_.neighbours(v);
        const std::size_t first = random.below(around.size());
        for (std::size_t i = 0; i < std::min(around.size(), most_in_ball); ++i)
            if (const int u = around[(first + i) % around.size()]; !std::exchange(met_[u], true))
                ball.push_back(u);
    }
    for (int v : ball) met_[v] = false;
    return window;
}

void WindowSearch::break_ties(Instance& part, const std::vector<int>& window,
                              Random& random) const {
    if (part.total_weight() > most_weight / steps_per_weight / 1024) return;
    const float leaning = shares_.empty() ? 0 : static_cast<float>(tie_steps * random.below(2));
    for (std::size_t i = 0; i < window.size(); ++i) {
        const float against = leaning ? 1 - shares_[window[i]] : 0;
        part.weight[i] = part.weight[i] * steps_per_weight + random.below(tie_steps) +
                         static_cast<Weight>(leaning * against);
    }
}

Mask WindowSearch::seen_in(const Instance& part, const std::vector<int>& window) const {
    Mask chosen(part.size());
    for (int i = 0; i < part.size(); ++i)
        chosen[i] = i < std::ssize(window) ? backbone_[window[i]] : part.is_costless(i);
    return chosen;
}

// Another thread may have changed the backbone meanwhile, so the window is cut again.
void WindowSearch::commit(const std::vector<int>& window, const Mask& chosen) {
    const Instance part = cutter_.cut(window, backbone_);
    Mask changed = seen_in(part, window);
    Weight climb = 0;
    for (std::size_t i = 0; i < window.size(); ++i) {
        climb += (chosen[i] - changed[i]) * part.weight[i];
        changed[i] = chosen[i];
    }
    if (climb > 0 || !is_backbone(part, changed)) return;
    // The relays outside would be parted from these.
    if (part.served_count() == 0) return;
    for (std::size_t i = 0; i < window.size(); ++i) backbone_[window[i]] = chosen[i];
    cost_ += climb;
}

void WindowSearch::meet_incumbent() {
    if (cost_ < incumbent_.backbone_cost()) incumbent_.offer_backbone(backbone_);
    if (cost_ <= incumbent_.backbone_cost()) return;
    backbone_ = incumbent_.backbone();
    cost_ = 0;
    for (int v : movable_) cost_ += backbone_[v] * instance_.weight[v];
}

std::int64_t WindowSearch::run(int count, double work, std::uint64_t seed, const Budget& budget) {
    Random random(seed);
    std::int64_t covered = 0;
    for (int i = 0; i < count && !movable_.empty() && !incumbent_.closed() && !budget.must_stop();
         ++i) {
        std::unique_lock lock(mutex_);
        // Offering takes a pass over the graph, so on a large one it waits for the next call.
        if (i == 0 || instance_.size() < 20000) meet_incumbent();
        const int way = shares_.empty() ? 0 : random.below(sizes_.size());
        const std::vector<int> window =
            choose(static_cast<int>(sizes_[way]), least_doubts[way], random);
        if (window.empty()) continue;
        Instance part = cutter_.cut(window, backbone_);
        const Mask before = seen_in(part, window);
        if (part.cost_of(before) == 0) continue;
        break_ties(part, window, random);
        lock.unlock();

        Incumbent best(part);
        best.offer_backbone(before);
        for (const auto& [replaceable, keeper] : dominated_vertices(part))
            part.forced_leaf[replaceable] = true;
        const Decomposition decomposition = find_decomposition(part, 1, random.next(), budget);
        if (decomposition.work < 4 * work) {
            tree_dp(best, decomposition, budget, 1, memory_bytes);
            covered += std::ssize(window);
        }

        lock.lock();
        const double change = decomposition.work < work       ? 1.1
                              : decomposition.work < 4 * work ? 0.96
                                                              : 0.85;
        sizes_[way] = std::max(4.0, std::min(sizes_[way] * change, 1.0 * std::ssize(window) * 1.2));
        if (const Mask after = best.backbone(); after != before) commit(window, after);
    }
    const std::lock_guard lock(mutex_);
    meet_incumbent();
    return covered;
}

std::int64_t WindowSearch::anneal(int count, double work, std::uint64_t seed,
                                  const Budget& budget) {
    Random random(seed);
    std::int64_t covered = 0;
    const double relays = 1.3 * std::cbrt(work);
    for (int i = 0; i < count && !movable_.empty() && !incumbent_.closed() && !budget.must_stop();
         ++i) {
        std::unique_lock lock(mutex_);
        if (i == 0 || instance_.size() < 20000) meet_incumbent();
        const std::vector<int> window = ball_of(static_cast<int>(relays), random);
        Instance part = cutter_.cut(window, backbone_);
        const Mask before = seen_in(part, window);
        if (part.cost_of(before) == 0) continue;
        std::vector<float> prices(part.weight.begin(), part.weight.end());
        const float leaning = shares_.empty() ? 0 : random.pick(leanings);
        const bool has_room = part.total_weight() <= most_weight / steps_per_weight / 1024;
        for (std::size_t j = 0; j < window.size(); ++j) {
            if (leaning > 0)
                prices[j] *= 1 + leaning * std::max(ample_share - shares_[window[j]], 0.0f);
            // Any other backbone of the same cost then counts as better.
            if (has_room) part.weight[j] = part.weight[j] * steps_per_weight + before[j];
        }
        lock.unlock();

        Incumbent best(part);
        best.offer_backbone(before);
        PenaltyAnnealer(best, std::move(prices), random.next())
            .cool(static_cast<int>(work / relays), budget);
        covered += std::ssize(window);

        lock.lock();
        if (const Mask after = best.backbone(); after != before) commit(window, after);
    }
    const std::lock_guard lock(mutex_);
    meet_incumbent();
    return covered;
}

}  // namespace mlst
