// Builds nodes of the cover search: the root, a child with one more column chosen, and a copy with
// more cuts.
#pragma once

#include "cover/shared_search.hpp"
#include "cover/flood.hpp"
#include "cover/packing.hpp"

namespace mlst {

template <class Lanes>
class NodeBuilder {
public:
    NodeBuilder(const SharedSearch& shared, ProofLog* proof)
        : instance_(shared.incumbent.instance),
          adjacency_(shared.adjacency),
          may_relay_alone_(shared.may_relay_alone),
          lessons_(shared.lessons),
          is_connected_(shared.is_connected()),
          proof_(proof),
          words_(adjacency_.words),
          flood_(adjacency_),
          served_(words_) {
        for (int v = 0; v < instance_.size() && is_connected_; ++v)
            if (instance_.is_served(v)) set_bit(served_.data(), v);
    }

    // Every vertex that relays for free is chosen from the start.
    CoverNode root() {
        Subproblem fates(instance_.size(), Fate::free);
        for (int v = 0; v < instance_.size(); ++v) {
            if (instance_.forced_leaf[v]) fates[v] = Fate::barred;
            if (instance_.is_costless(v)) fates[v] = Fate::chosen;
        }
        return root_of(fates);
    }

    CoverNode root_of(const Subproblem& fates) {
        const int size = instance_.size();
        CoverNode root;
        root.is_cold = true;
        root.chosen = root.packed = root.no_keeper = Bits(words_);
        for (int v = 0; v < size; ++v) {
            if (fates[v] == Fate::barred) set_bit(root.no_keeper.data(), v);
            if (fates[v] == Fate::free) set_bit(root.packed.data(), v), root.vertex.push_back(v);
            if (fates[v] == Fate::chosen)
                set_bit(root.chosen.data(), v), root.spent += instance_.weight[v];
        }
        root.next_row_id = size;
        clear_new_rows();
        Bits row, done(words_);
        for_each_bit(served_.data(), words_, [&](int v) {
            row.assign(adjacency_[v], adjacency_[v] + words_);
            if (may_relay_alone_[v]) set_bit(row.data(), v);
            if (!meets(row.data(), root.chosen.data())) stage_row(row.data(), v);
        });
        for (const RouteRow& lesson : lessons_) {
            const auto is_chosen = [&](int v) { return fates[v] == Fate::chosen; };
            if (std::ranges::none_of(lesson.members, is_chosen)) stage_lesson(lesson, root);
        }
        for_each_bit(root.chosen.data(), words_, [&](int v) {
            if (has_bit(done.data(), v) || !is_connected_) return;
            stage_component_boundary(root, v);
            for (int w = 0; w < words_; ++w) done[w] |= flood_.side[w];
        });
        allocate(root, 0, static_cast<int>(root.vertex.size()));
        append_new_rows(root, 0);
        return root;
    }

    // The column must be dead in the parent already.
    void build_child(const CoverNode& parent, int column, CoverNode& child) {
        const int vertex = parent.vertex[column];
        child.chosen = parent.chosen;
        set_bit(child.chosen.data(), vertex);
        child.spent = parent.spent + instance_.weight[vertex];
        child.next_row_id = parent.next_row_id;
        child.visits = child.cut_rounds = 0;
        clear_new_rows();
        stage_component_boundary(child, vertex);
        keep_open_rows(parent, parent.columns[column], child);
    }

    // Looks for cuts that the shares violate, around the components of their support. If there
    // are any, `stronger` becomes the node with those rows.
    bool separate(const CoverNode& node, CoverNode& stronger) {
        if (!is_connected_) return false;
        support_ = usable_ = node.chosen;
        vertex_share_.assign(instance_.size(), 0);
        for_each_bit(node.live.data(), node.rows.words, [&](int j) {
            set_bit(usable_.data(), node.vertex[j]);
            vertex_share_[node.vertex[j]] = node.share[j];
            if (node.share[j] > least_share) set_bit(support_.data(), node.vertex[j]);
        });
        clear_new_rows();
        stronger.next_row_id = node.next_row_id;
        flood_.for_each_component(support_, [&] { return stage_cuts_beyond(node, stronger); });
        return adopt_staged(node, true, stronger);
    }

    // As `separate`, with the given rows, which stay until they are met.
    bool strengthen(const CoverNode& node, const std::vector<std::vector<int>>& sets,
                    const std::vector<RouteRow>& lessons, CoverNode& stronger) {
        clear_new_rows();
        stronger.next_row_id = node.next_row_id;
        for (const auto& set : sets) stage_set(set, stronger);
        for (const RouteRow& lesson : lessons) stage_lesson(lesson, stronger);
        return adopt_staged(node, false, stronger);
    }

private:
    static constexpr float least_share = 0.1f,
                           most_cover = 0.7f;  // of the support, and of a useful cut
    // Rows must stay countable in a lane, and their numbers be under 2^16 in a proof.
    static constexpr int most_new_cuts = 64, most_rows = 20000, last_row_id = 45000;

    bool adopt_staged(const CoverNode& node, bool are_optional, CoverNode& stronger) {
        if (new_ids_.empty()) return false;
        stronger.chosen = node.chosen;
        stronger.spent = node.spent;
        stronger.symmetries = node.symmetries;
        stronger.visits = node.visits;
        stronger.cut_rounds = node.cut_rounds + 1;
        keep_open_rows(node, nullptr, stronger);
        std::fill(stronger.is_optional.end() - std::ssize(new_ids_), stronger.is_optional.end(),
                  are_optional);
        return true;
    }

    // Past the neighbours of the flooded side, each component of the usable vertices has a boundary
    // that is a minimal cut among them, and so a stronger row than the boundary of that side
    // itself.
    bool stage_cuts_beyond(const CoverNode& node, CoverNode& stronger) {
        beyond_.resize(words_);
        for (int w = 0; w < words_; ++w)
            beyond_[w] = usable_[w] & ~flood_.side[w] & ~flood_.boundary[w];
        const auto has_room = [&] {
            return std::ssize(new_ids_) < most_new_cuts && node.rows.lines < most_rows &&
                   stronger.next_row_id < last_row_id;
        };
        flood_.for_each_component(beyond_, [&] {
            if (!meets(flood_.side.data(), served_.data())) take_in_a_leaf();
            if (has_own_row() || !is_bound_to_cross(node)) return true;
            float covered = 0;
            for (int w = 0; w < words_; ++w) flood_.boundary[w] &= usable_[w];
            for_each_bit(flood_.boundary.data(), words_,
                         [&](int v) { covered += vertex_share_[v]; });
            if (covered < most_cover && !meets(flood_.boundary.data(), node.chosen.data()) &&
                !is_staged(flood_.boundary))
                stage_boundary(stronger);
            return has_room();
        });
        return has_room();
    }

    bool is_staged(const Bits& row) const {
        for (auto at = new_rows_.begin(); at != new_rows_.end(); at += words_)
            if (std::equal(row.begin(), row.end(), at)) return true;
        return false;
    }

    // Packs the parent's live columns, its rows that are not `hit`, and the staged rows.
    void keep_open_rows(const CoverNode& parent, const Word* hit, CoverNode& child) {
        fill_bits(open_, parent.columns.words, parent.rows.lines);
        for (int w = 0; hit && w < parent.columns.words; ++w) open_[w] &= ~hit[w];
        for (int r = parent.rows.lines - 1; r >= 0 && parent.row_id[r] >= instance_.size(); --r)
            if (parent.is_optional[r] && parent.price[r] == 0) clear_bit(open_.data(), r);
        const int kept_rows = count_bits(open_.data(), parent.columns.words);
        allocate(child, kept_rows, count_bits(parent.live.data(), parent.rows.words));
        child.price_unit = parent.price_unit;
        child.is_cold = parent.is_cold;
        child.forest = parent.forest;
        child.no_keeper = parent.no_keeper;
        child.packed.assign(words_, 0);
        int at = 0;
        for_each_bit(parent.live.data(), parent.rows.words, [&](int j) {
            set_bit(child.packed.data(), parent.vertex[j]);
            child.vertex[at] = parent.vertex[j];
            child.share[at++] = parent.share[j];
        });
        at = 0;
        for_each_bit(open_.data(), parent.columns.words, [&](int r) {
            child.row_id[at] = parent.row_id[r];
            child.is_optional[at] = parent.is_optional[r];
            child.price[at++] = parent.price[r];
        });
        extract_lines<Lanes>(child.columns, parent.columns, parent.live, open_);
        extract_lines<Lanes>(child.rows, parent.rows, open_, parent.live);
        append_new_rows(child, kept_rows);
    }

    bool meets(const Word* first, const Word* second) const {
        for (int w = 0; w < words_; ++w)
            if (first[w] & second[w]) return true;
        return false;
    }

    void clear_new_rows() { new_rows_.clear(), new_ids_.clear(); }

    void stage_row(const Word* vertices, int id) {
        new_rows_.insert(new_rows_.end(), vertices, vertices + words_);
        new_ids_.push_back(id);
    }

    void stage_set(const std::vector<int>& set, CoverNode& node) {
        beyond_.assign(words_, 0);
        for (int v : set) set_bit(beyond_.data(), v);
        stage_row(beyond_.data(), node.next_row_id++);
    }

    void stage_lesson(const RouteRow& lesson, CoverNode& node) {
        if (proof_) proof_->route(node.next_row_id, lesson, *instance_.routes);
        stage_set(lesson.members, node);
    }

    void stage_component_boundary(CoverNode& node, int vertex) {
        if (!is_connected_) return;
        flood_.fill(vertex, node.chosen.data());
        if (!has_own_row() && is_bound_to_cross(node)) stage_boundary(node);
    }

    // Whether the flooded side is one vertex, whose boundary is a row from the start.
    bool has_own_row() const {
        int only = -1;
        if (count_bits(flood_.side.data(), words_) == 1)
            for_each_bit(flood_.side.data(), words_, [&](int v) { only = v; });
        return only >= 0 && instance_.is_served(only) && !may_relay_alone_[only];
    }

    // Whether there is a served or a chosen vertex both in the flooded side, and beyond its
    // boundary.
    bool is_bound_to_cross(const CoverNode& node) const {
        Word inside = 0, beyond = 0;
        for (int w = 0; w < words_; ++w) {
            const Word bound = served_[w] | node.chosen[w];
            inside |= bound & flood_.side[w];
            beyond |= bound & ~flood_.side[w] & ~flood_.boundary[w];
        }
        return inside && beyond;
    }

    // Adds to the flooded side one served vertex that cannot relay, if that adds no usable vertex
    // to its boundary.
    void take_in_a_leaf() {
        for (int w = 0; w < words_; ++w)
            for (Word rest = flood_.boundary[w] & served_[w] & ~usable_[w]; rest;
                 rest &= rest - 1) {
                const int leaf = 64 * w + std::countr_zero(rest);
                Word more = 0;
                for (int k = 0; k < words_; ++k)
                    more |=
                        adjacency_[leaf][k] & usable_[k] & ~flood_.side[k] & ~flood_.boundary[k];
                if (more) continue;
                set_bit(flood_.side.data(), leaf);
                for (int k = 0; k < words_; ++k)
                    flood_.boundary[k] =
                        (flood_.boundary[k] | adjacency_[leaf][k]) & ~flood_.side[k];
                return;
            }
    }

    void stage_boundary(CoverNode& node) {
        if (proof_) proof_->cut(node.next_row_id, flood_.side);
        stage_row(flood_.boundary.data(), node.next_row_id++);
    }

    void allocate(CoverNode& node, int kept_rows, int columns) const {
        const int rows = kept_rows + static_cast<int>(new_ids_.size());
        node.rows.reset(rows, words_for(columns));
        node.columns.reset(columns, words_for(rows));
        node.row_id.resize(rows);
        node.is_optional.assign(rows, false);
        node.vertex.resize(columns);
        node.price.assign(64 * node.columns.words, 0);
        node.share.assign(64 * node.rows.words, 0);
        fill_bits(node.live, node.rows.words, columns);
    }

    void append_new_rows(CoverNode& node, int first) const {
        for (int i = 0; i < std::ssize(new_ids_); ++i) {
            const int r = first + i;
            const Word* vertices = new_rows_.data() + static_cast<std::size_t>(i) * words_;
            extract_bits<Lanes>(node.rows[r], vertices, node.packed.data(), words_);
            for_each_bit(node.rows[r], node.rows.words,
                         [&](int j) { set_bit(node.columns[j], r); });
            node.row_id[r] = new_ids_[i];
        }
    }

    const Instance& instance_;
    const BitMatrix& adjacency_;
    const Mask& may_relay_alone_;
    const std::span<const RouteRow> lessons_;
    const bool is_connected_;
    ProofLog* const proof_;
    const int words_;
    Flood<Lanes> flood_;
    Bits served_, open_, new_rows_, support_, usable_, beyond_;
    std::vector<float> vertex_share_;
    std::vector<int> new_ids_;
};

}  // namespace mlst
