// The one way in which kernels start a thread.
#pragma once

#include <exception>
#include <future>
#include <string>

namespace mlst {

// Whoever is credited with the improvements that this thread makes.
inline thread_local std::string author;

// Call it first on any thread. glibc allocates a thread's storage on first use, and aborts if it
// cannot. That use must not be the throwing of bad_alloc, so the runtime's is touched here too.
inline void begin_thread(const std::string& name) {
    [[maybe_unused]] const volatile int in_flight = std::uncaught_exceptions();
    author = name;
}

template <class Work>
std::future<void> launch(Work work) {
    return std::async(std::launch::async, [work, caller = author] {
        begin_thread(caller);
        work();
    });
}

}  // namespace mlst
