#include "routes/walls.hpp"

#include "core/structure.hpp"

namespace mlst {
namespace {

constexpr std::size_t most_inside = 300;

class Walls {
public:
    std::vector<std::vector<int>> found;

    Walls(const Graph& graph, const Mask& candidates, const Mask& is_end, const Mask& relays,
          int root, bool has_hub)
        : graph_(graph),
          is_end_(is_end),
          relays_(relays),
          has_hub_(has_hub),
          blocks_(find_blocks(graph, candidates, root)),
          ends_(blocks_.heads.size()),
          stamp_(graph.size()) {
        for (std::size_t block = 0; block < ends_.size(); ++block)
            ends_[block] = is_end[blocks_.heads[block]];
        for (int v = 0; v < graph.size(); ++v)
            if (blocks_.block[v] >= 0) ends_[blocks_.block[v]] += is_end[v];
    }

    void around_components() {
        Mask is_seen(graph_.size());
        for (int v = 0; v < graph_.size(); ++v) {
            if (!relays_[v] || is_seen[v] || blocks_.block[v] < 0) continue;
            around(v, blocks_.block[v], -1, graph_.size());
            for (int u : inside_) is_seen[u] |= blocks_.block[u] == blocks_.block[v];
        }
    }

    void behind(int cut) {
        for (int u : graph_.neighbours(cut))
            if (relays_[u] && blocks_.discovery[u] >= 0)
                around(u, blocks_.block[blocks_.discovery[u] > blocks_.discovery[cut] ? u : cut],
                       cut, most_inside);
    }

private:
    void around(int start, int block, int cut, std::size_t most) {
        const auto is_fresh = [&](int v) {
            return stamp_[v] != now_ && (blocks_.block[v] == block || blocks_.heads[block] == v);
        };
        std::vector<int> wall;
        inside_.assign(1, start), stamp_[start] = ++now_;
        for (std::size_t head = 0; head < inside_.size(); ++head) {
            if (head == most) return;
            for (int u : graph_.neighbours(inside_[head]))
                if (is_fresh(u))
                    stamp_[u] = now_, (relays_[u] && u != cut ? inside_ : wall).push_back(u);
        }
        const auto is_end = [&](int v) { return is_end_[v]; };
        const auto within = std::ranges::count_if(inside_, is_end);
        if (!within || within + std::ranges::count_if(wall, is_end) == ends_[block]) return;
        std::erase_if(wall,
                      [&](int v) { return std::ranges::none_of(graph_.neighbours(v), is_fresh); });
        // The wall of the greatest piece is long, and says little.
        if (2 * within > ends_[block]) return;
        if (has_hub_ && std::ranges::count(wall, blocks_.heads[block])) return;
        std::ranges::sort(wall);
        if (found.empty() || found.back() != wall) found.push_back(std::move(wall));
    }

    const Graph& graph_;
    const Mask &is_end_, &relays_;
    const bool has_hub_;
    const Blocks blocks_;
    std::vector<int> ends_, stamp_, inside_;
    int now_ = 0;
};

}  // namespace

std::vector<std::vector<int>> weak_walls(const Graph& graph, const Mask& candidates,
                                         const Mask& is_end, const Mask& relays, int hub) {
    const int root =
        hub >= 0 ? hub : static_cast<int>(std::ranges::find(relays, 1) - relays.begin());
    if (root == graph.size()) return {};
    Walls walls(graph, candidates, is_end, relays, root, hub >= 0);
    walls.around_components();
    if (!walls.found.empty()) return std::move(walls.found);
    const Mask is_cut_vertex = find_blocks(graph, relays).is_cut_vertex;
    for (int v = 0; v < graph.size(); ++v)
        if (is_cut_vertex[v]) walls.behind(v);
    return std::move(walls.found);
}

}  // namespace mlst
