// Borrowed arrays, in which arguments go in and answers come out with no copy. Include <planbound.hpp>.
#ifndef PLANBOUND_VIEWS_HPP
#define PLANBOUND_VIEWS_HPP

#include <array>
#include <cstddef>
#include <initializer_list>
#include <iterator>
#include <type_traits>
#include <utility>

namespace planbound {

namespace detail {

template <class Container>
using Element = std::remove_cv_t<std::remove_pointer_t<decltype(std::data(std::declval<const Container &>()))>>;

template <class Container, class T>
using IfHolds = std::enable_if_t<std::is_same_v<Element<Container>, T>, int>;

// The length of a row that is a T[N] or a std::array<T, N>, or 0 for any other type.
template <class Row, class T>
inline constexpr std::size_t row_length = 0;
template <class T, std::size_t N>
inline constexpr std::size_t row_length<T[N], T> = N;
template <class T, std::size_t N>
inline constexpr std::size_t row_length<std::array<T, N>, T> = sizeof(std::array<T, N>) == sizeof(T[N]) ? N : 0;

template <class Container, class T>
using IfHoldsRows = std::enable_if_t<row_length<Element<Container>, T> != 0, int>;

}  // namespace detail

/// Contiguous values: any container with data() and size(), a C array, or a list in braces. It owns nothing.
template <class T>
class View {
public:
    View() noexcept = default;
    View(const T *data, std::size_t size) noexcept : data_(data), size_(size) {}
    View(std::initializer_list<T> list) noexcept : View(list.begin(), list.size()) {}
    template <class Container, detail::IfHolds<Container, T> = 0>
    View(const Container &values) noexcept : View(std::data(values), static_cast<std::size_t>(std::size(values))) {}

    const T *data() const noexcept { return data_; }
    std::size_t size() const noexcept { return size_; }
    bool empty() const noexcept { return size_ == 0; }
    const T *begin() const noexcept { return data_; }
    const T *end() const noexcept { return data_ + size_; }
    const T &operator[](std::size_t at) const noexcept { return data_[at]; }

private:
    const T *data_ = nullptr;
    std::size_t size_ = 0;
};

template <class Container>
View(const Container &) -> View<detail::Element<Container>>;

/// An argument that `{}` leaves at its default. An empty container is not that: its length is checked.
template <class T>
class Optional : public View<T> {
public:
    using View<T>::View;
    Optional() noexcept : given_(false) {}
    Optional(View<T> values) noexcept : View<T>(values) {}

    bool given() const noexcept { return given_; }

private:
    bool given_ = true;
};

/// A row-major matrix: `{values, width}`, a two-dimensional C array, or a container of std::array.
template <class T>
class Rows {
public:
    class Iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using value_type = View<T>;
        using difference_type = std::ptrdiff_t;
        using pointer = void;
        using reference = View<T>;

        Iterator(const T *at, std::size_t width) noexcept : at_(at), width_(width) {}
        View<T> operator*() const noexcept { return {at_, width_}; }
        Iterator &operator++() noexcept { return at_ += width_, *this; }
        Iterator operator++(int) noexcept { return {std::exchange(at_, at_ + width_), width_}; }
        bool operator==(const Iterator &other) const noexcept { return at_ == other.at_; }
        bool operator!=(const Iterator &other) const noexcept { return at_ != other.at_; }

    private:
        const T *at_;
        std::size_t width_;
    };

    Rows(View<T> values, std::size_t width) noexcept : flat_(values), width_(width) {}
    template <class Container, detail::IfHoldsRows<Container, T> = 0>
    Rows(const Container &rows) noexcept : width_(detail::row_length<detail::Element<Container>, T>) {
        flat_ = View<T>(reinterpret_cast<const T *>(std::data(rows)), std::size(rows) * width_);
    }

    /// The number of rows.
    std::size_t size() const noexcept { return width_ == 0 ? 0 : flat_.size() / width_; }
    std::size_t width() const noexcept { return width_; }
    View<T> flat() const noexcept { return flat_; }
    View<T> operator[](std::size_t row) const noexcept { return {flat_.data() + row * width_, width_}; }
    Iterator begin() const noexcept { return {flat_.data(), width_}; }
    Iterator end() const noexcept { return {flat_.data() + size() * width_, width_}; }

private:
    View<T> flat_;
    std::size_t width_;
};

namespace detail {

// The largest n whose power is at most `count`.
inline std::size_t root(std::size_t count, int power) noexcept {
    std::size_t n = 0;
    for (std::size_t step = std::size_t{1} << (4 * sizeof(std::size_t) - 1); step != 0; step /= 2) {
        std::size_t rest = count;
        for (int factor = 0; factor < power; ++factor) rest /= n + step;
        if (rest != 0) n += step;
    }
    return n;
}

}  // namespace detail

/// An n x n matrix: anything that makes Rows, or n * n values in a flat container.
class Square : public Rows<double> {
public:
    using Rows<double>::Rows;
    Square(Rows<double> rows) noexcept : Rows(rows) {}
    template <class Container, detail::IfHolds<Container, double> = 0>
    Square(const Container &values) noexcept : Rows(values, detail::root(View<double>(values).size(), 2)) {}
};

}  // namespace planbound

#endif
