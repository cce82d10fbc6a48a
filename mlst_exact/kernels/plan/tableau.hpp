// The dual simplex method on a dense tableau in single precision, for variables between 0 and 1.
// A node of a search copies it, and it shrinks as variables are fixed. It only proposes
// multipliers, so its rounding errors cannot make a bound wrong.
//
// Line i says: basic_i = value_i + the sum of entry_ij * nonbasic_j, where all nonbasics are 0.
// A variable that rests at 1 is flipped: it stands for its complement. Column j of the problem is
// variable j, and the surplus of row r is variable ~r.
#pragma once

#include <new>

#include "core/graph.hpp"
#include "core/vectorise.hpp"

namespace mlst {

class Tableau {
public:
    enum class Status { optimal, cut_off, unfinished };
    struct Term {
        int column, coefficient;
    };

    // With no rows yet. A negative cost leaves its column out.
    void reset(const std::vector<float>& costs);
    void add_row(int row, std::span<const Term> terms, int need);
    void fix(int column, bool value);
    Status solve(double cutoff, int most_pivots);

    // `renamed` has each row's new number, or -1 to drop it. A tight row cannot be dropped.
    void rename_rows(const std::vector<int>& renamed);
    // The rows with their multipliers. After a cut-off, these show it.
    template <class Visit>
    void for_each_tight_row(Visit visit) const {
        for (int j = 0; j < width(); ++j)
            if (nonbasic_[j] < 0)
                visit(~nonbasic_[j],
                      reduced_[j] - (last_step_ > 0 ? last_step_ * line(last_line_)[j] : 0.0));
        if (last_step_ > 0 && basic_[last_line_] < 0) visit(~basic_[last_line_], last_step_);
    }
    template <class Visit>
    void for_each_slack_row(Visit visit) const {
        for (int i = 0; i < height(); ++i)
            if (basic_[i] < 0) visit(~basic_[i], value_[i]);
    }
    float value_of(int column) const {
        const float own = place_[column] >= 0 ? value_[place_[column]] : 0;
        return flipped_[column] ? 1 - own : own;
    }
    // Of a basic column: the greater this is, the less it costs to move its value.
    float looseness(int column) const { return norm_[place_[column]]; }
    double objective() const { return objective_; }
    std::int64_t work() const { return work_; }
    std::size_t bytes() const { return sizeof(float) * entries_.size(); }

private:
    static constexpr int lanes = 8;
    // Whole vectors never straddle a cache line.
    template <class T>
    struct Aligned : std::allocator<T> {
        T* allocate(std::size_t count) {
            return static_cast<T*>(operator new(count * sizeof(T), std::align_val_t{32}));
        }
        void deallocate(T* items, std::size_t) { operator delete(items, std::align_val_t{32}); }
    };

    int height() const { return static_cast<int>(basic_.size()); }
    int width() const { return static_cast<int>(nonbasic_.size()); }
    int padded() const { return (width() + lanes - 1) / lanes * lanes; }
    float* line(int i) { return entries_.data() + static_cast<std::size_t>(i) * stride_; }
    const float* line(int i) const {
        return entries_.data() + static_cast<std::size_t>(i) * stride_;
    }

    float norm(int i) const;
    void flip_line(int i, float upper);
    void remove_nonbasic(int j);
    int leaving_line() const;
    int entering_column(int i) const;
    void pivot(int i, int j);
    void add_line(float* to, int from, float factor) const;

    int stride_ = 0;
    std::vector<float, Aligned<float>> entries_, reduced_;
    std::vector<float> value_, upper_, norm_;  // by line
    std::vector<int> basic_, nonbasic_;
    std::vector<int> place_;  // by column: its line, or ~j if it is nonbasic
    Mask flipped_;
    double objective_ = 0, last_step_ = 0;
    int last_line_ = 0;
    std::int64_t work_ = 0;
};

}  // namespace mlst
