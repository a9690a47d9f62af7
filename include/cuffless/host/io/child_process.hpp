#pragma once

// Runs a library that a damaged file can hang or crash in a process of its own, where the platform
// has them.

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstddef>
#include <cstdio>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <type_traits>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/input_file.hpp"

#if __has_include(<sys/wait.h>)
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>
#endif

namespace cuffless::host::detail {

/// Gives the next step of the work so many seconds of processor time.
using AllowSeconds = std::function<void(double)>;

/// Sends or receives numbers, strings, vectors, and structs that list their `members`.
struct Transfer {
    template <class Value>
    void operator()(Value& value) const {
        if constexpr (std::is_arithmetic_v<Value>) {
            block(&value, 1);
        } else if constexpr (requires { value.resize(0); }) {
            std::size_t size = value.size();
            block(&size, 1);
            if (static_cast<double>(size) > most_held_samples) fail();
            value.resize(size);
            if constexpr (std::is_arithmetic_v<typename Value::value_type>) {
                if (size > 0) block(value.data(), size);
            } else {
                for (auto& each : value) (*this)(each);
            }
        } else {
            value.members([this](auto&... each) { ((*this)(each), ...); });
        }
    }

    template <class Number>
    void block(Number* numbers, std::size_t count) const {
        auto* bytes = reinterpret_cast<char*>(numbers);
        for (std::size_t left = count * sizeof(Number); left > 0;) {
            std::clearerr(pipe);
            const std::size_t moved =
                sends ? std::fwrite(bytes, 1, left, pipe) : std::fread(bytes, 1, left, pipe);
            if (moved < left && (std::feof(pipe) != 0 || errno != EINTR)) fail();
            bytes += moved;
            left -= moved;
        }
    }

    [[noreturn]] static void fail() {
        throw InputError("is damaged: reading it crashed, hung, or took too much memory");
    }

    std::FILE* pipe;
    bool sends;
};

#if __has_include(<sys/wait.h>)

/// Keeps the host's signal handlers, terminal and memory from the child's faults.
inline void confine_child(double most_bytes) {
    sigset_t blocked;
    sigfillset(&blocked);
    for (const int number : {SIGABRT, SIGALRM, SIGBUS, SIGFPE, SIGILL, SIGPIPE, SIGPROF, SIGSEGV}) {
        static_cast<void>(std::signal(number, SIG_DFL));
        sigdelset(&blocked, number);
    }
    sigprocmask(SIG_SETMASK, &blocked, nullptr);
    const rlimit none{0, 0};
    setrlimit(RLIMIT_CORE, &none);
    std::string pages(32, ' ');  // that it has already, where Linux says
    if (::read(::open("/proc/self/statm", O_RDONLY), pages.data(), pages.size()) <= 0) return;
    const auto most = static_cast<rlim_t>(
        most_bytes + std::stod(pages) * static_cast<double>(sysconf(_SC_PAGESIZE)));
    const rlimit memory{most, most};
    setrlimit(RLIMIT_AS, &memory);
}

/// Sends an error, or else an empty one and the result. No destructor or exit handler runs.
[[noreturn]] void serve_parent(int pipe, pid_t parent, double most_bytes, auto& work) noexcept {
    try {
        const Transfer send{fdopen(fcntl(pipe, F_DUPFD, 3), "wb"), true};
        for (const int output : {STDOUT_FILENO, STDERR_FILENO})
            dup2(::open("/dev/null", O_WRONLY), output);
        confine_child(most_bytes);
        const AllowSeconds allow = [parent](double seconds) {
            if (getppid() != parent) _exit(1);
            const itimerval time{{}, {static_cast<time_t>(seconds), 0}};
            setitimer(ITIMER_PROF, &time, nullptr);
            // A lock that another of the host's threads held at the fork costs no processor time.
            alarm(static_cast<unsigned>(60 * seconds));
        };
        std::string error;
        decltype(work(allow)) result;
        try {
            result = work(allow);
            allow(600);
        } catch (const InputError& refusal) {
            error = refusal.what();
        }
        send(error);
        send(result);
        _exit(std::fflush(send.pipe));
    } catch (...) {
        _exit(1);
    }
}

#endif

/// The result of `work(allow_seconds)`, which may take `most_bytes` more than the host has.
template <class Work>
auto in_child_process([[maybe_unused]] double most_bytes, std::mutex& library, Work work) {
    // No other child may inherit this pipe's writing end, or the library in use.
    std::unique_lock lock(library);
#if __has_include(<sys/wait.h>)
    if (int ends[2]; ::pipe(ends) == 0) {
        for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
        const pid_t parent = getpid();
        const pid_t child = fork();
        if (child == 0) {
            close(ends[0]);
            serve_parent(ends[1], parent, most_bytes, work);
        }
        close(ends[1]);
        const auto finish = [child](std::FILE* pipe) {
            static_cast<void>(std::fclose(pipe));
            while (child > 0 && waitpid(child, nullptr, 0) < 0 && errno == EINTR) {
            }
        };
        const std::unique_ptr<std::FILE, decltype(finish)> pipe(fdopen(ends[0], "rb"), finish);
        if (child > 0 && pipe) {
            lock.unlock();
            const Transfer receive{pipe.get(), false};
            std::string error;
            decltype(work(AllowSeconds{})) result;
            receive(error);
            receive(result);
            if (!error.empty()) throw InputError("{}", error);
            return result;
        }
    }
#endif
    return work([](double /*seconds*/) {});
}

}  // namespace cuffless::host::detail
