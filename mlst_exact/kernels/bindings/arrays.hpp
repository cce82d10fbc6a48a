// Conversions between NumPy arrays and the kernels' vectors.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <stdexcept>

#include "core/proof_records.hpp"

namespace mlst {

namespace nb = nanobind;
using Released = nb::call_guard<nb::gil_scoped_release>;

template <class T>
using Vector = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Pairs = nb::ndarray<const int, nb::shape<-1, 2>, nb::c_contig, nb::device::cpu>;

template <class T>
std::vector<T> to_vector(const Vector<T>& array) {
    return {array.data(), array.data() + array.size()};
}

inline std::span<const Edge> edge_span(const Pairs& array) {
    return {reinterpret_cast<const Edge*>(array.data()), array.shape(0)};
}

inline Edges to_edges(const Pairs& array) {
    return {edge_span(array).begin(), edge_span(array).end()};
}

inline Mask to_mask(const Vector<bool>& array, int size) {
    if (array.size() != static_cast<std::size_t>(size))
        throw std::logic_error("a mask has the wrong length");
    return {array.data(), array.data() + array.size()};
}

inline int checked_vertex(const Graph& graph, int v) {
    if (v < 0 || v >= graph.size()) throw std::out_of_range("no such vertex");
    return v;
}

template <class Scalar, class T>
nb::object hand_over(std::vector<T> items, std::initializer_list<std::size_t> shape) {
    items.reserve(1);  // an array needs an address even when it is empty
    auto* kept = new std::vector<T>(std::move(items));
    const nb::capsule owner(kept, [](void* p) noexcept { delete static_cast<std::vector<T>*>(p); });
    return nb::ndarray<nb::numpy, Scalar>(kept->data(), shape, owner).cast();
}

template <class T>
nb::object to_numpy(std::vector<T> items) {
    const std::size_t size = items.size();
    if constexpr (std::is_same_v<T, Edge>)
        return hand_over<int>(std::move(items), {size, 2});
    else if constexpr (std::is_same_v<T, std::uint8_t>)
        return hand_over<bool>(std::move(items), {size});
    else
        return hand_over<T>(std::move(items), {size});
}

template <class Compute>
auto without_gil(Compute compute) {
    const nb::gil_scoped_release released;
    return compute();
}

// Runs `compute` without the GIL, and returns its vector as an array.
template <class Compute>
nb::object computed(Compute compute) {
    return to_numpy(without_gil(compute));
}

// Of a Python function, which must outlive it, or of None.
inline PieceStore piece_store(nb::handle store) {
    if (store.is_none()) return {};
    return [store](const std::string& bytes) {
        const nb::gil_scoped_acquire held;
        return nb::cast<int>(store(nb::bytes(bytes.data(), bytes.size())));
    };
}

void bind_core(nb::module_& module);
void bind_engines(nb::module_& module);
void bind_heuristics(nb::module_& module);
void bind_papers(nb::module_& module);
void bind_plan(nb::module_& module);
void bind_routes(nb::module_& module);
void bind_steiner(nb::module_& module);
void bind_worth(nb::module_& module);

}  // namespace mlst
