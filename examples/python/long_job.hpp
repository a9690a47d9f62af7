#pragma once

// Runs long work without the interpreter's lock, and keeps its warnings, its progress and Ctrl-C
// on the calling thread.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <chrono>
#include <exception>
#include <future>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/fit/options.hpp"

namespace binding {

namespace py = pybind11;

/// Carries an exception of the user's own code out of the work. It is not a std::exception, which
/// an evaluation would note as one person's failure.
struct Raised {
    std::exception_ptr error;
};

/// Lets a job's work touch Python objects.
auto in_python(auto call) {
    const py::gil_scoped_acquire locked;
    try {
        return call();
    } catch (const py::error_already_set&) {
        throw Raised{std::current_exception()};
    }
}

/// `Listener` of _support.py has the two methods that this calls.
class LongJob {
public:
    explicit LongJob(py::object listener) : listener_(std::move(listener)) {}

    /// Sends these options' warnings and progress here. The work stops at its next report of
    /// progress after an interrupt.
    void listen_to(cuffless::host::FitOptions& options) {
        options.warn = [this](const std::string& line) {
            const std::scoped_lock lock(mutex_);
            warnings_.push_back(line);
        };
        options.progress = [this](std::string_view stage, double share) {
            const std::scoped_lock lock(mutex_);
            if (stopping_) throw Stopped{};
            progress_ = {std::string(stage), share};
        };
    }

    /// `work` may touch a Python object only through `in_python`.
    auto run(auto work) {
        auto result = std::async(std::launch::async, work);
        try {
            while (!wait(result, std::chrono::milliseconds(100))) {
                if (PyErr_CheckSignals() != 0) throw py::error_already_set();
                const auto [stage, share] = latest_progress();
                if (!stage.empty()) listener_.attr("progress")(stage, share);
            }
        } catch (...) {
            stop();
            while (!wait(result, std::chrono::seconds(1))) {
            }
            throw;
        }
        listener_.attr("finish")(py::cast(warnings_));
        try {
            return result.get();
        } catch (const Raised& raised) {
            std::rethrow_exception(raised.error);
        }
    }

private:
    struct Stopped {};  // like `Raised`

    static bool wait(const auto& result, std::chrono::milliseconds time) {
        const py::gil_scoped_release unlocked;
        return result.wait_for(time) == std::future_status::ready;
    }

    std::pair<std::string, double> latest_progress() {
        const std::scoped_lock lock(mutex_);
        return progress_;
    }

    void stop() {
        const std::scoped_lock lock(mutex_);
        stopping_ = true;
    }

    py::object listener_;
    std::mutex mutex_;
    std::vector<std::string> warnings_;
    std::pair<std::string, double> progress_;
    bool stopping_ = false;
};

/// `work` gets the options through which it warns and shows progress.
auto run(const py::object& listener, auto work, cuffless::host::FitOptions options = {}) {
    LongJob job(listener);
    job.listen_to(options);
    return job.run([&] { return work(options); });
}

}  // namespace binding
