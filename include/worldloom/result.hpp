// Spans, statuses and results. Include worldloom.hpp, and not this file.
#ifndef WORLDLOOM_RESULT_HPP
#define WORLDLOOM_RESULT_HPP

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "../worldloom.h"

namespace loom {

using Place = std::array<double, 3>;

// A view of an array that someone else owns.
template <class T>
class Span {
public:
    Span() = default;
    Span(const T* items, size_t count) : items_(items), count_(items ? count : 0) {}
    Span(const std::vector<T>& items) : Span(items.data(), items.size()) {}

    const T* data() const { return items_; }
    size_t size() const { return count_; }
    bool empty() const { return count_ == 0; }
    const T* begin() const { return items_; }
    const T* end() const { return items_ + count_; }
    const T& operator[](size_t index) const { return items_[index]; }

private:
    const T* items_ = nullptr;
    size_t count_ = 0;
};

// True unless a call failed. It keeps the message, which the next error on the thread would overwrite.
class [[nodiscard]] Status {
public:
    Status(LoomStatus code = LOOM_OK) : code_(code) {
        if (code >= LOOM_OK) return;
        message_ = loom_last_error();
        loom_last_error_line_and_column(&line_, &column_);
    }

    explicit operator bool() const { return code_ >= LOOM_OK; }
    LoomStatus code() const { return code_; }
    const std::string& message() const { return message_; }
    // Where in the recipe the error lies, or 0.
    uint32_t line() const { return line_; }
    uint32_t column() const { return column_; }

private:
    LoomStatus code_;
    std::string message_;
    uint32_t line_ = 0;
    uint32_t column_ = 0;
};

// A value, or the status of the call that failed to give it. After a failure the value is empty or zero.
template <class T>
class [[nodiscard]] Result {
public:
    Result(Status status, T value) : status_(std::move(status)), value_(std::move(value)) {}

    explicit operator bool() const { return static_cast<bool>(status_); }
    const Status& status() const { return status_; }
    T& operator*() & { return value_; }
    const T& operator*() const& { return value_; }
    T operator*() && { return std::move(value_); }
    T* operator->() { return &value_; }
    const T* operator->() const { return &value_; }

private:
    Status status_;
    T value_;
};

namespace detail {

template <class T, LoomStatus (*Free)(T*)>
struct Deleter {
    void operator()(T* handle) const { Free(handle); }
};

template <class T, LoomStatus (*Free)(T*)>
using Owner = std::unique_ptr<T, Deleter<T, Free>>;

// Calls a function whose last argument is its output.
template <class T, class Function, class... Arguments>
Result<T> get(Function function, Arguments... arguments) {
    T value{};
    Status status = function(arguments..., &value);
    return {std::move(status), value};
}

// Calls a function whose last arguments are a struct and its size.
template <class T, class Function, class... Arguments>
Result<T> describe(Function function, Arguments... arguments) {
    T value{};
    Status status = function(arguments..., &value, sizeof value);
    return {std::move(status), value};
}

// Calls a function whose last argument receives a new handle.
template <class Wrapper, class Handle, class Function, class... Arguments>
Result<Wrapper> create(Function function, Arguments... arguments) {
    if (Status version = loom_check_version(LOOM_API_VERSION); !version)
        return {std::move(version), Wrapper()};
    auto handle = get<Handle*>(function, arguments...);
    return {handle.status(), Wrapper(*handle)};
}

template <class T>
Result<std::optional<T>> unless_nothing(LoomStatus code, const T& value) {
    return {code, code == LOOM_OK ? std::optional<T>(value) : std::nullopt};
}

inline const double* numbers(Span<Place> places) {
    static_assert(sizeof(Place) == 3 * sizeof(double));
    return places.empty() ? nullptr : places[0].data();
}

}  // namespace detail

}  // namespace loom

#endif  // WORLDLOOM_RESULT_HPP
