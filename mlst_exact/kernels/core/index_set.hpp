// A set of small integers with constant-time insertion, removal and sampling.
#pragma once

#include <vector>

namespace mlst {

class IndexSet {
public:
    explicit IndexSet(int universe) : position_(universe, -1) {}

    bool contains(int item) const { return position_[item] >= 0; }
    void insert(int item) {
        if (contains(item)) return;
        position_[item] = static_cast<int>(items_.size());
        items_.push_back(item);
    }
    void erase(int item) {
        if (!contains(item)) return;
        items_[position_[item]] = items_.back();
        position_[items_.back()] = position_[item];
        items_.pop_back();
        position_[item] = -1;
    }
    const std::vector<int>& items() const { return items_; }
    bool empty() const { return items_.empty(); }

private:
    std::vector<int> items_, position_;
};

}  // namespace mlst
