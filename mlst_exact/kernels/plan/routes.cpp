#include "plan/routes.hpp"

#include "plan/pivots.hpp"

namespace mlst {
namespace {

// Among cuts of equal share, a small one says more.
constexpr float vertex_weight = 0.004f;

}  // namespace

Routes::Routes(const Instance& instance)
    : instance_(instance),
      limit_(instance.wishes.max_hops),
      beyond_(limit_ + !instance.ends.owner.empty()),
      place_(instance.size()) {}

void Routes::adopt(const Mask& relays) {
    relays_.clear();
    for (int v = 0; v < instance_.size(); ++v) {
        place_[v] = relays[v] ? static_cast<int>(relays_.size()) : -1;
        if (relays[v]) relays_.push_back(v);
    }
    offsets_.assign(1, 0);
    targets_.clear();
    for (int v : relays_) {
        for (int u : instance_.neighbours(v))
            if (relays[u]) targets_.push_back(place_[u]);
        offsets_.push_back(static_cast<int>(targets_.size()));
    }
}

void Routes::aim(std::span<const int> sources) {
    near_.assign(instance_.size(), {});
    for (int bit = 0; bit < std::ssize(sources); ++bit) {
        set_bit(near_[sources[bit]].words.data(), bit);
        for (int u : instance_.neighbours(sources[bit])) set_bit(near_[u].words.data(), bit);
        if (const int owner = instance_.owner(sources[bit]); owner >= 0 && place_[owner] >= 0)
            for (int u : instance_.neighbours(owner)) set_bit(near_[u].words.data(), bit);
    }
    near_first_ = -1;
}

void Routes::aim_from(int first) {
    if (near_first_ == first && instance_.ends.owner.empty()) return;
    std::vector<int> sources(std::min(at_once, instance_.size() - first));
    std::iota(sources.begin(), sources.end(), first);
    aim(sources);
    near_first_ = first;
}

void Routes::start() {
    now_.resize(relays_.size());
    next_.resize(relays_.size());
    for (std::size_t i = 0; i < relays_.size(); ++i) now_[i] = near_[relays_[i]];
}

// One more hop among the relays. Returns whether anything has changed.
bool Routes::advance() {
    bool changed = false;
    for (std::size_t i = 0; i < relays_.size(); ++i) {
        Sources sources = now_[i];
        for (int arc = offsets_[i]; arc < offsets_[i + 1]; ++arc) sources |= now_[targets_[arc]];
        changed = changed || sources.words != now_[i].words;
        next_[i] = sources;
    }
    now_.swap(next_);
    return changed;
}

void Routes::finish() {
    reached_ = near_;
    for (std::size_t i = 0; i < relays_.size() && limit_ > 1; ++i) {
        const Sources sources = now_[i];
        for (int v : instance_.neighbours(relays_[i])) reached_[v] |= sources;
    }
    for (int v = 0; v < std::ssize(instance_.ends.owner); ++v)
        if (const int owner = instance_.owner(v); owner >= 0 && place_[owner] >= 0)
            reached_[v] |= reached_[owner];
}

// The sources from `first` to before `last` that do not reach the site.
template <class Visit>
void Routes::for_each_unserved(int first, int last, int site, Visit visit) const {
    for (int w = 0; w < at_once / 64 && first + 64 * w < last && instance_.is_end(site); ++w) {
        const int count = last - first - 64 * w;
        Word rest = ~reached_[site].words[w] & (count < 64 ? (Word{1} << count) - 1 : ~Word{0});
        for (; rest; rest &= rest - 1) visit(first + 64 * w + std::countr_zero(rest));
    }
}

std::optional<Edge> Routes::far_pair(const Mask& relays, const Budget* budget) {
    const int size = instance_.size();
    if (const int hub = instance_.ends.hub; hub >= 0) {
        const std::vector<int> hops = hops_from(instance_, relays, hub);
        const int far = furthest_end(instance_, hops);
        return hops[far] > limit_ && instance_.is_end(far) ? std::optional(Edge{hub, far})
                                                           : std::nullopt;
    }
    const bool by_pivots = size > most_without_pivots;
    const Doubts doubts = by_pivots ? doubts_after_pivots(instance_, relays, limit_) : Doubts{};
    if (doubts.far_pair) return doubts.far_pair;
    adopt(relays);
    const int count = by_pivots ? static_cast<int>(doubts.sources.size()) : size;
    // A search by itself is the cheaper way through many hops.
    const int stride = by_pivots && std::min(count, at_once) < limit_ ? 1 : at_once;
    for (int first = 0; first < count; first += stride) {
        if (budget && first && budget->must_stop()) return Edge{0, 0};
        if (stride == 1) {
            const std::vector<int> hops = hops_from(instance_, relays, doubts.sources[first]);
            const int far = furthest_end(instance_, hops);
            if (hops[far] <= limit_) continue;
            return Edge{doubts.sources[first], far};
        }
        const int sources = std::min(at_once, count - first);
        by_pivots ? aim(std::span(doubts.sources).subspan(first, sources)) : aim_from(first);
        start();
        for (int hops = 2; hops < limit_ && advance();) ++hops;
        finish();
        for (int v = 0, bit = -1; v < size; ++v) {
            for_each_unserved(0, sources, v, [&](int own) {
                bit = by_pivots || instance_.is_end(first + own) ? own : bit;
            });
            if (bit >= 0) return Edge{by_pivots ? doubts.sources[first + bit] : first + bit, v};
        }
    }
    return std::nullopt;
}

// Books each fractional vertex for the sources that first reach it in so many hops.
void Routes::weigh_layer(int first, int hops, const std::vector<float>& share) {
    for (std::size_t i = 0; i < fractional_.size(); ++i) {
        const int v = fractional_[i];
        Sources sources = near_[v], fresh;
        if (hops > 1)
            for (int u : instance_.neighbours(v))
                if (place_[u] >= 0) sources |= now_[place_[u]];
        for (int w = 0; w < at_once / 64; ++w)
            fresh.words[w] = sources.words[w] & ~counted_[i].words[w];
        counted_[i] = sources;
        for_each_bit(fresh.words.data(), at_once / 64, [&](int source) {
            within_[static_cast<std::size_t>(first + source) * limit_ + hops] += share[v];
        });
    }
}

// The share of the lightest layered cut (see `cut`), less the vertices that serve the pair alone.
float Routes::estimate(Edge pair) const {
    const float* first = &within_[static_cast<std::size_t>(pair[0]) * limit_];
    const float* second = &within_[static_cast<std::size_t>(pair[1]) * limit_];
    float least = first[0] + second[limit_ - 2];
    for (int k = 1; k <= limit_ - 2; ++k)
        least = std::min(least, first[k] + second[limit_ - 2 - k]);
    return least;
}

Edges Routes::far_from_hub(const Mask& relays, std::size_t most, Random& random) const {
    const std::vector<int> hops = hops_from(instance_, relays, instance_.ends.hub);
    Edges pairs;
    for (int v = 0; v < instance_.size(); ++v)
        if (instance_.is_end(v) && hops[v] > limit_) pairs.push_back({instance_.ends.hub, v});
    random.shuffle(pairs);
    pairs.resize(std::min(pairs.size(), most));
    return pairs;
}

Edges Routes::far_pairs(const Mask& relays, std::size_t most, Random& random,
                        const std::vector<float>* share) {
    const int size = instance_.size();
    if (instance_.ends.hub >= 0) return far_from_hub(relays, most, random);
    // The estimates take a number for each site and hop.
    const bool weighs = share && limit_ > 2 && std::int64_t{size} * limit_ < 1 << 22;
    adopt(relays);
    fractional_.clear();
    for (int v = 0; weighs && v < size; ++v)
        if (!relays[v] && (*share)[v] > 0) fractional_.push_back(v);
    within_.assign(weighs ? static_cast<std::size_t>(size) * limit_ : 0, 0);
    // Each site's best partner so far. Both must have their weights, so the groups go backwards.
    std::vector<std::pair<float, Edge>> best(size, {1e9f, {-1, -1}});
    for (int first = (size - 1) / at_once * at_once; first >= 0; first -= at_once) {
        aim_from(first);
        start();
        counted_.assign(fractional_.size(), {});
        if (weighs) weigh_layer(first, 1, *share);
        for (int hops = 2; hops < limit_; ++hops) {
            if (weighs && hops <= limit_ - 2) weigh_layer(first, hops, *share);
            if (!advance()) break;
        }
        finish();
        for (int v = first; weighs && v < std::min(first + at_once, size); ++v) {
            float* own = &within_[static_cast<std::size_t>(v) * limit_];
            std::partial_sum(own, own + limit_, own);
        }
        for (int v = first; v < size; ++v)
            for_each_unserved(first, v, v, [&](int u) {
                if (!instance_.is_end(u)) return;
                const float key = (weighs ? estimate({u, v}) : 0) + 1e-4f * random.below(1000);
                if (key < best[v].first) best[v] = {key, {u, v}};
            });
    }
    std::erase_if(best, [](const auto& entry) { return entry.second[0] < 0; });
    std::ranges::sort(best);
    Edges pairs;
    passable_.assign(size, true);
    for (const auto& [key, pair] : best) {
        if (pairs.size() == most) break;
        if (!passable_[pair[0]] || !passable_[pair[1]]) continue;
        passable_[pair[0]] = passable_[pair[1]] = false;
        pairs.push_back(pair);
    }
    return pairs;
}

// Lowers the hop counts beyond a vertex that has become passable. An inner vertex of a short route
// is less than the limit from each end, unless it owns the other.
void Routes::spread(std::vector<int>& hops, int from) {
    queue_.assign(1, from);
    for (std::size_t head = 0; head < queue_.size(); ++head) {
        const int next = hops[queue_[head]] + 1;
        if (next >= beyond_) break;
        for (int u : instance_.neighbours(queue_[head])) {
            if (hops[u] <= next) continue;
            hops[u] = next;
            if (passable_[u]) queue_.push_back(u);
        }
    }
}

// Count hops through relays alone. A short route has a first and a last other vertex. Either they
// are one, or for any k the first is within k hops of its end or the last within S - 2 - k of its.
std::optional<std::vector<int>> Routes::cut(Edge pair, const Mask& relays, const Mask& alive,
                                            const std::vector<float>& share) {
    const int size = instance_.size();
    std::vector<int>&first = from_first_, &second = from_second_;
    const auto measure = [&] {
        for (int end : {0, 1}) {
            std::vector<int>& hops = end ? second : first;
            hops.assign(size, beyond_);
            hops[pair[end]] = 0;
            spread(hops, pair[end]);
            if (const int owner = instance_.owner(pair[end]); owner >= 0) {
                hops[owner] = 0;
                if (passable_[owner]) spread(hops, owner);
            }
        }
    };
    const auto may_join = [&](int v) {
        return alive[v] && !passable_[v] && v != pair[0] && v != pair[1];
    };
    passable_ = relays;
    measure();
    const auto serves = [&](int v) {
        return relays[v] && first[v] < limit_ + (v == instance_.owner(pair[1]));
    };
    if (first[pair[1]] < beyond_ || std::ranges::any_of(instance_.neighbours(pair[1]), serves))
        return std::nullopt;
    std::vector<float> change(beyond_ + 1);  // of the cut's weight, from k - 1 to k
    for (int v = 0; v < size; ++v) {
        if (!may_join(v) || first[v] + second[v] <= limit_) continue;
        change[first[v]] += share[v] + vertex_weight;
        if (second[v] <= limit_ - 2) change[limit_ - 1 - second[v]] -= share[v] + vertex_weight;
    }
    std::partial_sum(change.begin(), change.end(), change.begin());
    const auto k =
        std::min_element(change.begin(), change.begin() + std::max(limit_ - 1, 1)) - change.begin();
    std::vector<int> members;
    for (int v = 0; v < size; ++v) {
        if (!may_join(v)) continue;
        if (first[v] <= k || second[v] <= limit_ - 2 - k || first[v] + second[v] <= limit_)
            members.push_back(v);
        else
            passable_[v] = true;
    }
    measure();
    std::ranges::sort(members, std::greater{}, [&](int v) { return share[v]; });
    std::erase_if(members, [&](int v) {
        if (first[v] + second[v] <= limit_) return false;
        passable_[v] = true;
        spread(first, v);
        spread(second, v);
        return true;
    });
    return members;
}

}  // namespace mlst
