// Results, options, and the one way into a solver. Include <planbound.hpp>.
#ifndef PLANBOUND_CALL_HPP
#define PLANBOUND_CALL_HPP

#include <cstdint>
#include <cstdio>
#include <exception>
#include <functional>
#include <limits>
#include <memory>

#include "../planbound.h"
#include "views.hpp"

namespace planbound {

enum class Status : planbound_status {
    ok = PLANBOUND_OK,
    infeasible = PLANBOUND_INFEASIBLE,
    unbounded = PLANBOUND_UNBOUNDED,
    stopped = PLANBOUND_STOPPED,
    invalid_input = PLANBOUND_INVALID_INPUT,
    unsupported = PLANBOUND_UNSUPPORTED,
    too_large = PLANBOUND_TOO_LARGE,
    out_of_memory = PLANBOUND_OUT_OF_MEMORY,
    io_error = PLANBOUND_IO_ERROR,
    internal_error = PLANBOUND_INTERNAL_ERROR,
};

enum class Stop : planbound_stop {
    finished = PLANBOUND_STOP_FINISHED,
    time = PLANBOUND_STOP_TIME,
    work = PLANBOUND_STOP_WORK,
    gap = PLANBOUND_STOP_GAP,
    cancelled = PLANBOUND_STOP_CANCELLED,
};

/// The enumerator's name, for a log.
inline const char *to_string(Status status) noexcept {
    constexpr const char *names[] = {"ok",          "infeasible", "unbounded",     "stopped",  "invalid_input",
                                     "unsupported", "too_large",  "out_of_memory", "io_error", "internal_error"};
    return static_cast<std::size_t>(status) < std::size(names) ? names[static_cast<std::size_t>(status)] : "unknown";
}

inline const char *to_string(Stop stop) noexcept {
    constexpr const char *names[] = {"finished", "time", "work", "gap", "cancelled"};
    return static_cast<std::size_t>(stop) < std::size(names) ? names[static_cast<std::size_t>(stop)] : "unknown";
}

using Conflict = planbound_conflict;
using Progress = planbound_progress;

/// As `threads`: one thread for each core.
inline constexpr std::uint32_t all_cores = PLANBOUND_ALL_CORES;

namespace detail {

class Call;

using Message = std::array<char, 160>;

// Owns a struct of the library's that begins with a status and a message. While it owns none, it reads as `blank`.
template <class Raw, void (*release)(Raw *)>
class Owner {
public:
    Owner() noexcept = default;
    /// Takes over what a C function returned.
    explicit Owner(Raw *owned) noexcept : owned_(owned) {}

    /// Whether the status is ok.
    explicit operator bool() const noexcept { return status() == Status::ok; }
    Status status() const noexcept { return owned_ ? static_cast<Status>(owned_->status) : Status::invalid_input; }
    /// The C struct, still owned. Null if the library was never called.
    const Raw *get() const noexcept { return owned_.get(); }

protected:
    const Raw &raw() const noexcept { return owned_ ? *owned_ : blank; }

private:
    struct Release {
        void operator()(Raw *owned) const noexcept { release(owned); }
    };
    static constexpr Raw blank{};
    std::unique_ptr<Raw, Release> owned_;
};

}  // namespace detail

/// What a solver returns: planbound_result, owned. Its views last as long as it does, moves included, so they cannot
/// be taken from a temporary.
class [[nodiscard]] Result : public detail::Owner<planbound_result, planbound_result_free> {
public:
    using Owner::Owner;

    /// "" when there is nothing to say.
    const char *message() const noexcept { return get() ? raw().message : refusal_.data(); }
    Stop stop() const noexcept { return static_cast<Stop>(raw().stop); }
    bool optimal() const noexcept { return raw().optimal != 0; }
    double objective() const noexcept { return get() ? raw().objective : nan; }
    double bound() const noexcept { return get() ? raw().bound : nan; }
    double gap() const noexcept { return get() ? raw().gap : 1.0; }
    double guarantee() const noexcept { return get() ? raw().guarantee : nan; }
    double seconds() const noexcept { return raw().seconds; }
    std::uint64_t work() const noexcept { return raw().work; }
    double shortfall() const noexcept { return raw().shortfall; }

    Rows<std::uint32_t> indices() const & noexcept {
        return {View<std::uint32_t>(raw().indices, raw().rows * raw().width), raw().width};
    }
    View<double> values() const & noexcept { return {raw().values, raw().value_count}; }
    View<double> duals() const & noexcept { return {raw().duals, raw().dual_count}; }
    View<Conflict> conflicts() const & noexcept { return {raw().conflicts, raw().conflict_count}; }
    void indices() const && = delete;
    void values() const && = delete;
    void duals() const && = delete;
    void conflicts() const && = delete;

private:
    friend class detail::Call;
    static constexpr double nan = std::numeric_limits<double>::quiet_NaN();
    detail::Message refusal_{};
};

/// A function of `const Progress &` that returns nothing, or true to cancel.
class ProgressFunction : public std::function<bool(const Progress &)> {
public:
    ProgressFunction() noexcept = default;
    ProgressFunction(std::nullptr_t) noexcept {}
    template <class Function, class Returns = std::invoke_result_t<Function &, const Progress &>>
    ProgressFunction(Function given) {
        std::function<Returns(const Progress &)> body(std::move(given));
        if (!body) return;
        function::operator=([body = std::move(body)](const Progress &now) {
            if constexpr (std::is_void_v<Returns>) {
                return body(now), false;
            } else {
                return static_cast<bool>(body(now));
            }
        });
    }
};

/// As planbound_options: zero means the default.
struct Options {
    bool maximize = false;
    std::uint32_t threads = 1;
    std::uint64_t seed = 0;
    double time_limit = 0;
    std::uint64_t work_limit = 0;
    double gap = 0;
    /// An earlier result, as a hint.
    const Result *start = nullptr;
    /// Called on the caller's thread. If it throws, the solve is cancelled and the exception is thrown again once the
    /// library has returned.
    ProgressFunction progress{};
};

namespace detail {

// The product, or SIZE_MAX if it overflows: no container has that length.
inline std::size_t product(View<std::size_t> factors) noexcept {
    std::size_t total = 1;
    for (std::size_t factor : factors) total = factor != 0 && total > SIZE_MAX / factor ? SIZE_MAX : total * factor;
    return total;
}

// Checks the lengths that C would have to trust, and calls the solver only if all are right.
class Call {
public:
    template <class... Arguments>
    Call &require(bool holds, const char *format, Arguments... arguments) noexcept {
        if (!holds && refusal_[0] == 0) std::snprintf(refusal_.data(), refusal_.size(), format, arguments...);
        return *this;
    }

    template <class T>
    Call &length(const char *name, View<T> values, std::size_t wanted) noexcept {
        return require(values.size() == wanted, "%s has %zu values, but needs %zu", name, values.size(), wanted);
    }

    template <class T>
    Call &length(const char *name, Optional<T> values, std::size_t wanted) noexcept {
        return values.given() ? length(name, View<T>(values), wanted) : *this;
    }

    template <class T>
    Call &rows(const char *name, Rows<T> matrix) noexcept {
        const std::size_t count = matrix.flat().size(), width = matrix.width();
        return require(matrix.size() * width == count, "%s has %zu values, which do not fill rows of %zu", name, count,
                       width);
    }

    Call &tuples(Rows<std::uint32_t> list, std::size_t count, std::size_t rank) noexcept {
        require(list.flat().empty() || list.width() == rank, "tuples has rows of %zu, but needs rows of %zu",
                list.width(), rank);
        return length("tuples", list.flat(), product({count, rank}));
    }

    Call &square(const char *name, Square matrix) noexcept {
        const std::size_t count = matrix.flat().size(), n = matrix.width();
        return require(product({n, n}) == count, "%s has %zu values, which are not an n x n matrix", name, count);
    }

    template <class Solver, class... Arguments>
    Result solve(Solver *solver, const Options &options, Arguments... arguments) {
        if (refusal_[0] != 0) {
            Result refused;
            refused.refusal_ = refusal_;
            return refused;
        }
        planbound_options given;
        planbound_options_init(&given, sizeof given);
        given.maximize = options.maximize;
        given.threads = options.threads;
        given.seed = options.seed;
        given.time_limit = options.time_limit;
        given.work_limit = options.work_limit;
        given.gap = options.gap;
        given.start = options.start ? options.start->get() : nullptr;
        given.progress = options.progress ? relay : nullptr;
        given.user = this;
        progress_ = &options.progress;
        Result result(solver(arguments..., &given));
        if (thrown_) std::rethrow_exception(thrown_);
        return result;
    }

private:
    static std::int32_t relay(void *user, const Progress *now) noexcept {
        Call &call = *static_cast<Call *>(user);
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
        try {
            return call.thrown_ || (*call.progress_)(*now);
        } catch (...) {
            call.thrown_ = std::current_exception();
            return 1;
        }
#else
        return (*call.progress_)(*now);
#endif
    }

    Message refusal_{};
    const ProgressFunction *progress_ = nullptr;
    std::exception_ptr thrown_;
};

}  // namespace detail

/// Wraps your own solution, laid out as the solver would return it, to serve as Options::start.
inline Result result_new(Rows<std::uint32_t> indices, View<double> values = {}) {
    return detail::Call().rows("indices", indices).solve(planbound_result_new, {}, indices.size(), indices.width(),
                                                         indices.flat().data(), values.size(), values.data());
}

inline const char *version() noexcept { return planbound_version(); }
inline const char *simd() noexcept { return planbound_simd(); }

}  // namespace planbound

#endif
