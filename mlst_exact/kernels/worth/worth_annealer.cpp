#include "worth/worth_annealer.hpp"

#include <bit>

namespace mlst {
namespace {

constexpr int rivals_tried = 6, most_labelled = 60, least_sweeps = 12, rounds_astray = 40;
// In the worth that a typical relay's cost buys: the first temperature, the share of it that is
// left at the end, and how much the rate rises for each relay too many.
constexpr float coolest = 0.02f, hottest = 0.3f, cooling = 0.15f, stiffness = 0.15f;

std::vector<int> relays_in(const Market& market, const Mask& answer) {
    std::vector<int> relays;
    for (int v = 0; v < market.sites; ++v)
        if (answer[v]) relays.push_back(v);
    return relays;
}

}  // namespace

WorthAnnealer::WorthAnnealer(Incumbent& incumbent, std::uint64_t seed)
    : market_(incumbent), draft_(market_), random_(seed), part_(market_.sites, -1) {
    for (int i = 0; i < 1024; ++i)
        thresholds_.push_back(std::log((static_cast<float>(i) + 0.5f) / 1024));
}

// Lengths are never zero, and a site that would serve something is a little shorter.
void WorthAnnealer::draw_lengths(bool is_guided) {
    lengths_.clear();
    for (int v = 0; v < market_.sites; ++v) {
        const float cost = static_cast<float>(market_.amount[v]), gain = draft_.gain(v);
        const float use = is_guided ? shares_[v] : gain / (gain + rate_ * cost + 1e-9f);
        const float noise = static_cast<float>(random_.unit());
        lengths_.push_back(cost * (1.05f - 0.8f * use + 0.1f * noise) + 1e-3f);
    }
}

// The best of so many random ones that can be paid for, or -1.
int WorthAnnealer::promising_site(int tries) {
    std::pair<float, int> best{0, -1};
    for (int i = 0; i < tries; ++i) {
        const int v = tries == market_.sites ? i : random_.below(market_.sites);
        const float cost = static_cast<float>(market_.amount[v]) + 0.3f * typical_;
        if (market_.amount[v] <= most_cost_) best = std::max(best, {draft_.gain(v) / cost, v});
    }
    return best.first > 0 ? best.second : -1;
}

int WorthAnnealer::anchor() {
    for (int v : draft_.relays())
        if (market_.instance.required[v]) return v;
    return random_.pick(draft_.relays());
}

void WorthAnnealer::construct(std::vector<int> relays, const Budget& budget) {
    most_cost_ = market_.most_cost(), best_worth_ = -1;
    draft_.assign(relays);
    if (const int seed = relays.empty() ? promising_site(market_.sites) : -1; seed >= 0)
        draft_.add(seed);
    lengths_.clear();
    for (int v = 0; v < market_.sites; ++v)
        lengths_.push_back(static_cast<float>(market_.amount[v]) + 1e-3f);
    if (!draft_.relays().empty()) draft_.join(anchor(), lengths_, budget);
    draft_.grow(lengths_, most_cost_, budget);
    remember(), publish();
}

// Serves the clients that the LP mostly serves, each by the site that it favours.
void WorthAnnealer::follow_guide(const Budget& budget) {
    draft_.assign(relays_in(market_, market_.instance.required));
    const auto most_waived = static_cast<float>(0.2 + 0.6 * random_.unit());
    std::vector<std::pair<double, int>> order;
    for (int v = 0; v < market_.sites; ++v)
        if (shares_[v] > 0.02f) order.emplace_back(shares_[v] * (1 + random_.unit()), v);
    std::ranges::sort(order, std::greater{});
    for (const auto& [key, v] : order) {
        double wanted = 0, all = 0;
        for (int t : market_.clients(v)) {
            const auto worth = static_cast<double>(market_.amount[t]);
            all += worth, wanted += worth * (draft_.heard(t) == 0 && shares_[t] < most_waived);
        }
        if (!draft_.has(v) && (wanted > 0.5 * all || shares_[v] > 0.7f)) draft_.add(v);
    }
    if (draft_.relays().empty()) return;
    draw_lengths(true);
    draft_.join(anchor(), lengths_, budget);
}

void WorthAnnealer::kick(const Budget& budget) {
    const Mask& required = market_.instance.required;
    const int kind = random_.below(16);
    if (std::exchange(is_guide_new_, false) || (kind == 0 && !shares_.empty()))
        follow_guide(budget);
    else if (kind == 1 && std::ranges::count(required, 1) == 0)
        draft_.assign({});
    if (draft_.relays().empty()) {
        const int seed = promising_site(1 + random_.below(market_.sites / 4 + 1));
        if (seed < 0) return;
        draft_.add(seed);
    }
    int held = anchor();
    if (kind >= 2 && kind < 5) draft_.prune(held, random_.pick(draft_.relays()), random_);
    if (kind >= 5 && kind < 9) {
        // A short walk of relays goes, and the rest are joined anew.
        for (int v = random_.pick(draft_.relays()), left = 1 + random_.below(6);
             left > 0 && v != held && !required[v]; --left) {
            const int next = draft_.near(v).empty() ? held : random_.pick(draft_.near(v));
            draft_.drop(std::exchange(v, next));
        }
    }
    const int target = kind >= 9 && kind < 14 ? promising_site(1 << random_.below(9)) : -1;
    if (target >= 0) draft_.add(target);
    draw_lengths(false);
    draft_.join(held, lengths_, budget);
    if (target >= 0 && draft_.has(target)) held = target;
    draft_.shed(held, most_cost_, random_, budget);
    draft_.grow(lengths_, most_cost_, budget);
}

// What so much more cost is worth.
float WorthAnnealer::charge(Weight change) const {
    const auto more = static_cast<float>(change);
    const float excess = static_cast<float>(draft_.cost() - most_cost_) + more / 2;
    return rate_ * more * std::max(1 + stiffness * excess / typical_, 0.2f);
}

void WorthAnnealer::try_to_add() {
    int w = random_.below(market_.sites);
    if (draft_.heard(w) == 0) {
        const auto links = market_.links(random_.pick(draft_.relays()));
        if (links.empty()) return;
        w = random_.pick(links);
    }
    if (!draft_.has(w) && accepts(draft_.gain(w) - charge(market_.amount[w]))) draft_.add(w);
}

// A site that shares a client or a link with this relay, or with a relay beside it, or any site.
int WorthAnnealer::rival_of(int v) {
    const int kind = random_.below(8);
    if (const auto clients = market_.clients(v); kind < 4 && !clients.empty())
        return random_.pick(market_.links(random_.pick(clients)));
    if (kind == 7 || draft_.near(v).empty()) return random_.below(market_.sites);
    return random_.pick(market_.links(kind % 2 ? v : random_.pick(draft_.near(v))));
}

// The number of parts that the relays fall into without this one. It looks only so far, and may
// therefore count too many.
int WorthAnnealer::label_parts(int v) {
    for (int u : labelled_) part_[u] = -1;
    labelled_.clear();
    const std::vector<int>& near = draft_.near(v);
    const auto is_labelled = [&](int u) { return part_[u] >= 0; };
    if (near.size() <= 1) return static_cast<int>(near.size());
    int parts = 0;
    for (int first : near) {
        if (is_labelled(first)) continue;
        const std::size_t start = labelled_.size();
        int met = -1;
        part_[first] = parts, labelled_.push_back(first);
        for (std::size_t at = start; at < labelled_.size() && at < start + most_labelled; ++at) {
            for (int u : draft_.near(labelled_[at]))
                if (u != v && !is_labelled(u))
                    part_[u] = parts, labelled_.push_back(u);
                else if (u != v && part_[u] != parts)
                    met = part_[u];
            if (met >= 0 || (parts == 0 && std::ranges::all_of(near, is_labelled))) break;
        }
        for (std::size_t at = start; met >= 0 && at < labelled_.size(); ++at)
            part_[labelled_[at]] = met;
        parts += met < 0;
    }
    return parts;
}

bool WorthAnnealer::joins_parts(int w, int v, int parts) {
    if (parts <= 1) return draft_.heard(w) - market_.instance.adjacent(v, w) >= parts;
    if (draft_.heard(w) < parts || parts > 32) return false;
    std::uint32_t met = 0;
    for (int u : market_.links(w))
        if (part_[u] >= 0) met |= 1u << part_[u];
    return std::popcount(met) == parts;
}

void WorthAnnealer::try_to_replace(int v) {
    const float loss = draft_.set_aside(v, true);
    int parts = -1, chosen = v;
    const auto counted_parts = [&] { return parts < 0 ? parts = label_parts(v) : parts; };
    if (accepts(-loss - charge(-market_.amount[v])) && counted_parts() == 1) chosen = -1;
    for (int i = 0; i < rivals_tried && chosen == v; ++i) {
        const int w = rival_of(v);
        if (!draft_.has(w) && (draft_.heard(w) > 0 || draft_.near(v).empty()) &&
            accepts(draft_.gain(w) - loss - charge(market_.amount[w] - market_.amount[v])) &&
            joins_parts(w, v, counted_parts()))
            chosen = w;
    }
    draft_.set_aside(v, false);
    if (chosen == v) return;
    draft_.drop(v);
    if (chosen >= 0) draft_.add(chosen);
}

void WorthAnnealer::remember() {
    if (draft_.cost() > most_cost_ || draft_.worth() <= best_worth_) return;
    best_ = draft_.relays(), best_worth_ = draft_.worth();
}

void WorthAnnealer::publish() {
    if (best_worth_ < market_.least_worth()) return;
    market_.incumbent.offer_backbone(market_.answer_of(best_));
    if (market_.most_cost() < most_cost_) most_cost_ = market_.most_cost(), best_worth_ = -1;
}

void WorthAnnealer::anneal(std::int64_t moves, const Budget& budget) {
    const auto count = static_cast<float>(draft_.relays().size());
    typical_ = std::max(static_cast<float>(draft_.cost()) / count, 1.0f);
    const float mean = (static_cast<float>(draft_.worth()) + 1) / (count * typical_);
    if (rate_ == 0) rate_ = mean / 2;
    const float hot = coolest * std::pow(hottest / coolest, static_cast<float>(random_.unit()));
    const float pace = 1 + std::min(0.01f, 0.5f / count);
    for (std::int64_t move = 0; move < moves; ++move) {
        if (move % 16 == 0) {
            const bool is_over = draft_.cost() > most_cost_;
            rate_ = std::clamp(is_over ? rate_ * pace : rate_ / std::sqrt(pace), 1e-3f * mean,
                               10 * mean);
            temperature_ = rate_ * typical_ * hot *
                           std::pow(cooling, static_cast<float>(move) / static_cast<float>(moves));
        }
        if (move % 2048 == 2047 && (publish(), budget.must_stop() || market_.incumbent.closed()))
            return;
        if (const int v = random_.pick(draft_.relays()); !market_.instance.required[v])
            try_to_replace(v), remember();
        try_to_add(), remember();
    }
}

void WorthAnnealer::round(const Budget& budget) {
    const Incumbent& incumbent = market_.incumbent;
    if (++rounds_ % rounds_astray == 1 || known_value_ != incumbent.value()) {
        known_value_ = incumbent.value();
        current_ = relays_in(market_, incumbent.backbone());
        current_worth_ = market_.limit.is_on_cost ? known_value_ : -1;
    }
    most_cost_ = market_.most_cost(), best_worth_ = -1;
    draft_.assign(current_);
    kick(budget);
    if (draft_.relays().empty() || budget.must_stop()) return;
    remember();
    // Each length of a cooling has the same share of the time.
    const std::int64_t sweeps = least_sweeps << std::min(std::countr_zero(rounds_), 16);
    anneal(sweeps * (std::ssize(draft_.relays()) + 10), budget);
    publish();
    const double leeway = -0.2 * rate_ * typical_ * std::log(random_.unit());
    if (best_worth_ >= 0 && static_cast<double>(current_worth_ - best_worth_) < leeway)
        current_ = best_, current_worth_ = best_worth_;
}

void WorthAnnealer::run(const Budget& budget, int rounds) {
    while (rounds-- > 0 && !market_.incumbent.closed() && !budget.must_stop()) round(budget);
}

Mask without_spares(Incumbent& incumbent, const Mask& answer) {
    const Market market(incumbent);
    Draft draft(market);
    draft.assign(relays_in(market, answer));
    draft.drop_spares();
    return market.answer_of(draft.relays());
}

}  // namespace mlst
