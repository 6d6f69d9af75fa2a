// Multi-index transport, and a builder for its tables. Include <planbound.hpp>.
#ifndef PLANBOUND_TRANSPORT_HPP
#define PLANBOUND_TRANSPORT_HPP

#include <deque>
#include <vector>

#include "call.hpp"

namespace planbound {

class Transport;

/// The values that a table holds. A container or a list in braces is copied, and a std::vector can be moved in. Only
/// a View is borrowed: its memory must last until the model is solved, and changes to it show in the next solve.
template <class T>
class Held {
public:
    Held() noexcept = default;
    Held(View<T> borrowed) noexcept : view_(borrowed) {}
    Held(std::vector<T> &&values)
        : kept_(std::make_shared<const std::vector<T>>(std::move(values))), view_(View<T>(*kept_)) {}
    Held(std::initializer_list<T> list) : Held(std::vector<T>(list)) {}
    template <class Container, detail::IfHolds<Container, T> = 0>
    Held(const Container &values) : Held(copy(values)) {}
    template <class Container, detail::IfHoldsRows<Container, T> = 0>
    Held(const Container &rows) : Held(copy(Rows<T>(rows).flat())) {
        width_ = Rows<T>(rows).width();
    }

private:
    friend class Transport;
    static std::vector<T> copy(View<T> values) { return std::vector<T>(values.begin(), values.end()); }

    std::shared_ptr<const std::vector<T>> kept_;
    Optional<T> view_;
    std::size_t width_ = 0;  // of its rows; 0 if it is flat
};

/// The cheapest plan. indices: its nonzero cells. values: their amounts. duals: see Transport::prices.
inline Result transport_solve(const Transport &model, const Options &options = {});
/// Afraimovich's heuristic: solves for the nearest decomposable costs, and reports the true objective.
inline Result transport_project(const Transport &model, const Options &options = {});

/// Costs and bounds on the plan summed over every index not among its axes, row-major over them.
class Table {
public:
    /// Explicit, so that `auto table = model.table(...)` does not compile: changes to that copy would be lost.
    explicit Table(const Table &) = default;
    Table &operator=(const Table &) = default;

    Table &cost(Held<double> values) noexcept { return cost_ = std::move(values), *this; }
    Table &lower(Held<double> values) noexcept { return lower_ = std::move(values), *this; }
    Table &upper(Held<double> values) noexcept { return upper_ = std::move(values), *this; }
    /// Both bounds at once.
    Table &exactly(Held<double> values) noexcept { return lower(values).upper(values); }
    /// Makes it sparse: only these cells, count x rank, may be used, and its numbers go by this list.
    Table &cells(Held<std::uint32_t> listed) noexcept { return sparse_ = true, cells_ = std::move(listed), *this; }

    /// Its position in the model, which is the `group` of its conflicts.
    std::size_t index() const noexcept { return index_; }

private:
    friend class Transport;
    Table(std::size_t index, View<std::uint32_t> axes) : index_(index), axes_(axes.begin(), axes.end()) {}

    std::size_t index_;
    std::vector<std::uint32_t> axes_;
    Held<double> cost_, lower_, upper_;
    Held<std::uint32_t> cells_;
    bool sparse_ = false;
};

/// A transport model: `model.table({0, 1}).cost(lanes); model.table({0}).upper(capacity);`
class Transport {
public:
    explicit Transport(View<std::size_t> dims) : dims_(dims.begin(), dims.end()) {}
    explicit Transport(std::initializer_list<std::size_t> dims) : dims_(dims) {}

    /// Adds a table over these axes; none stand for the grand total. The reference lasts as long as the model.
    Table &table(View<std::uint32_t> axes) { return tables_.emplace_back(Table(tables_.size(), axes)); }

    View<std::size_t> dims() const noexcept { return dims_; }

    /// A table's part of a plan's duals. Empty if the table has no bounds, or the plan no prices.
    View<double> prices(const Result &plan, const Table &table) const noexcept {
        std::size_t start = 0;
        for (const Table &each : tables_) {
            const std::size_t count = each.lower_.view_.given() || each.upper_.view_.given() ? cell_count(each) : 0;
            if (count > plan.duals().size() - start) break;
            if (each.index_ == table.index_) return {plan.duals().data() + start, count};
            start += count;
        }
        return {};
    }
    void prices(const Result &&, const Table &) const = delete;

private:
    friend Result transport_solve(const Transport &, const Options &);
    friend Result transport_project(const Transport &, const Options &);

    std::size_t size_of(std::uint32_t axis) const noexcept { return axis < dims_.size() ? dims_[axis] : 0; }

    std::size_t cell_count(const Table &table) const noexcept {
        if (table.sparse_) return table.axes_.empty() ? 0 : table.cells_.view_.size() / table.axes_.size();
        std::size_t count = 1;
        for (std::uint32_t axis : table.axes_) count = detail::product({count, size_of(axis)});
        return count;
    }

    Result solve(decltype(planbound_transport_solve) *solver, const Options &options) const {
        detail::Call call;
        std::vector<planbound_table> tables(tables_.size());
        for (const Table &table : tables_) {
            const std::size_t at = table.index_, count = cell_count(table), rank = table.axes_.size();
            for (std::size_t axis : table.axes_) {
                call.require(axis < dims_.size(), "tables[%zu] has axis %zu, but the plan has only %zu", at, axis,
                             dims_.size());
            }
            const auto checked = [&](const char *field, const auto &held, std::size_t wanted, std::size_t width) {
                call.require(!held.view_.given() || held.view_.size() == wanted,
                             "tables[%zu].%s has %zu values, but needs %zu", at, field, held.view_.size(), wanted);
                call.require(held.width_ == 0 || held.width_ == width,
                             "tables[%zu].%s has rows of %zu, but needs rows of %zu", at, field, held.width_, width);
                return held.view_.data();
            };
            const std::size_t width = table.sparse_ || rank == 0 ? count : size_of(table.axes_.back());
            planbound_table &raw = tables[at];
            raw.rank = rank;
            raw.axes = table.axes_.data();
            raw.sparse = table.sparse_;
            raw.cell_count = table.sparse_ ? count : 0;
            raw.cells = checked("cells", table.cells_, raw.cell_count * rank, rank);
            raw.cost = checked("cost", table.cost_, count, width);
            raw.lower = checked("lower", table.lower_, count, width);
            raw.upper = checked("upper", table.upper_, count, width);
        }
        return call.solve(solver, options, dims_.size(), dims_.data(), tables.size(), tables.data());
    }

    std::vector<std::size_t> dims_;
    std::deque<Table> tables_;
};

inline Result transport_solve(const Transport &model, const Options &options) {
    return model.solve(planbound_transport_solve, options);
}

inline Result transport_project(const Transport &model, const Options &options) {
    return model.solve(planbound_transport_project, options);
}

/// Sums a plan over every index not in `axes`. indices: the nonzero cells. values: their sums.
inline Result transport_totals(View<std::size_t> dims, Rows<std::uint32_t> tuples, View<double> amounts,
                               View<std::uint32_t> axes, const Options &options = {}) {
    return detail::Call()
        .tuples(tuples, amounts.size(), dims.size())
        .solve(planbound_transport_totals, options, dims.size(), dims.data(), amounts.size(), tuples.flat().data(),
               amounts.data(), axes.size(), axes.data());
}

/// The same for a model's plan: `transport_totals(model, plan, {plant, depot})` is what each such lane carries.
inline Result transport_totals(const Transport &model, const Result &plan, View<std::uint32_t> axes,
                               const Options &options = {}) {
    return transport_totals(model.dims(), plan.indices(), plan.values(), axes, options);
}

}  // namespace planbound

#endif
