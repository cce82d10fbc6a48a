// A table holds the ways in which the eliminated part of the graph can meet a bag. Each bag vertex
// is undominated, dominated, or chosen; the chosen ones are split into classes that are connected
// so far. States are grouped by their pattern of chosen vertices.
#pragma once

#include <bit>

#include "core/graph.hpp"

namespace mlst {

using Slots = std::uint32_t;

struct State {
    Weight cost;  // of the eliminated vertices
    // What is still to do: undominated slots, and the lowest slot of each class.
    Slots needs;
    std::uint32_t first_class;
};

// The two states that one came from. The top bit says that the vertex eliminated was chosen.
struct Origin {
    static constexpr std::uint32_t chosen_bit = 1u << 31;
    std::uint32_t left, right;
};

struct Group {
    Slots chosen;
    std::uint32_t begin, end;
};

// The library's version is a function call where the instruction cannot be assumed.
constexpr int count_slots(Slots slots) {
    slots -= slots >> 1 & 0x55555555;
    slots = (slots & 0x33333333) + (slots >> 2 & 0x33333333);
    return static_cast<int>(((slots + (slots >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24);
}

// Whether each of the fine classes lies within a wide one, given that each meets one.
inline bool is_coarser(std::span<const Slots> wide, std::span<const Slots> fine) {
    for (Slots part : fine) {
        if (!(part & (part - 1))) continue;
        for (Slots wider : wide)
            if ((part & wider) && (part & ~wider)) return false;
    }
    return true;
}

struct Table {
    std::vector<int> scope;
    int eliminated = 0;  // of the served vertices
    std::vector<Group> groups;
    std::vector<State> states;
    std::vector<Slots> classes;
    std::vector<Origin> origins;

    std::span<const Slots> classes_of(const State& state, Slots chosen) const {
        return {classes.data() + state.first_class,
                static_cast<std::size_t>(count_slots(state.needs & chosen))};
    }
    void add(const State& state, std::span<const Slots> its_classes, Origin origin) {
        states.push_back({state.cost, state.needs, static_cast<std::uint32_t>(classes.size())});
        origins.push_back(origin);
        for (Slots members : its_classes) classes.push_back(members);
    }
    // Makes a group of the states added since the last one, if there are any.
    void close_group(Slots chosen) {
        const std::uint32_t begin = groups.empty() ? 0 : groups.back().end;
        if (begin < states.size())
            groups.push_back({chosen, begin, static_cast<std::uint32_t>(states.size())});
    }
    std::size_t bytes() const {
        return groups.capacity() * sizeof(Group) + states.capacity() * sizeof(State) +
               classes.capacity() * sizeof(Slots) + origins.capacity() * sizeof(Origin);
    }
};

}  // namespace mlst
