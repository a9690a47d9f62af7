#pragma once

#include <cstddef>
#include <functional>
#include <mutex>
#include <string_view>

#include "cuffless/host/fit/options.hpp"

namespace cuffless::host {

namespace detail {

void run_stage(const FitOptions& options, std::string_view stage, std::size_t count,
               const std::function<void(std::size_t)>& job) {
    std::mutex mutex;
    double done = 0;
    options.progress(stage, 0);
    parallel_for(count, options.threads, [&](std::size_t i) {
        job(i);
        const std::scoped_lock lock(mutex);
        options.progress(stage, ++done / static_cast<double>(count));
    });
}

}  // namespace detail

}  // namespace cuffless::host
