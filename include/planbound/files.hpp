// The readers, whose views are ready for the solvers and last as long as the object. Include <planbound.hpp>.
#ifndef PLANBOUND_FILES_HPP
#define PLANBOUND_FILES_HPP

#include <string>

#include "call.hpp"

namespace planbound {

namespace detail {

template <class Raw, void (*release)(Raw *)>
class File : public Owner<Raw, release> {
public:
    using Owner<Raw, release>::Owner;

    /// After a failure: the path, the line and the cause.
    const char *message() const noexcept { return text(this->raw().message); }

protected:
    static const char *text(const char *maybe) noexcept { return maybe ? maybe : ""; }
    static Rows<double> rows(const double *values, std::size_t count, std::size_t width) noexcept {
        return values ? Rows<double>(View<double>(values, count * width), width) : Rows<double>({}, 0);
    }
};

}  // namespace detail

/// A min-cost flow network.
class Dimacs : public detail::File<planbound_dimacs, planbound_dimacs_free> {
public:
    using File::File;

    View<double> supply() const noexcept { return {raw().supply, raw().nodes}; }
    View<std::uint32_t> tail() const noexcept { return {raw().tail, raw().arcs}; }
    View<std::uint32_t> head() const noexcept { return {raw().head, raw().arcs}; }
    View<double> cost() const noexcept { return {raw().cost, raw().arcs}; }
    View<double> lower() const noexcept { return {raw().lower, raw().arcs}; }
    View<double> upper() const noexcept { return {raw().upper, raw().arcs}; }
};

/// A cost tensor.
class Tensor : public detail::File<planbound_tensor, planbound_tensor_free> {
public:
    using File::File;

    View<std::size_t> dims() const noexcept { return {raw().dims, raw().rank}; }
    View<double> cost() const noexcept { return {raw().cost, raw().cost_count}; }
};

/// A symmetric travelling salesman instance. What the file lacks has no rows.
class Tsplib : public detail::File<planbound_tsplib, planbound_tsplib_free> {
public:
    using File::File;

    const char *name() const noexcept { return text(raw().name); }
    const char *weight_type() const noexcept { return text(raw().weight_type); }
    std::size_t n() const noexcept { return raw().n; }
    Rows<double> points() const noexcept { return rows(raw().points, n(), raw().dim); }
    Rows<double> cost() const noexcept { return rows(raw().cost, n(), n()); }
    Rows<double> display() const noexcept { return rows(raw().display, n(), 2); }
    Rows<std::uint32_t> fixed_edges() const noexcept {
        return {View<std::uint32_t>(raw().fixed_edges, raw().fixed_edge_count * 2), 2};
    }
};

/// Paths are UTF-8.
[[nodiscard]] inline Dimacs dimacs_read(const std::string &path) {
    return Dimacs(planbound_dimacs_read(path.c_str(), 0));
}

[[nodiscard]] inline Tensor tensor_read(const std::string &path) {
    return Tensor(planbound_tensor_read(path.c_str(), 0));
}

/// With flags 0, a file of points gets no n x n cost, and memory stays linear.
[[nodiscard]] inline Tsplib tsplib_read(const std::string &path, std::uint32_t flags = PLANBOUND_TSPLIB_MATRIX) {
    return Tsplib(planbound_tsplib_read(path.c_str(), flags));
}

}  // namespace planbound

#endif
