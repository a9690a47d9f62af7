#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>

#include "cuffless/host/fit/folds.hpp"
#include "cuffless/host/io/text.hpp"
#include "cuffless/model/best_of.hpp"

namespace cuffless::host {

/// Each of `Rs` needs its own `Trainer` included. Those not chosen are left as zeros.
template <class... Rs>
struct Trainer<BestOf<Rs...>> {
    template <std::size_t Inputs>
    static Eigen::VectorXf fit(typename BestOf<Rs...>::template Model<float, Inputs>& model,
                               const RegressionTask& task, const FitOptions& options) {
        constexpr std::array<std::string_view, sizeof...(Rs)> names{name_of<Rs>()...};
        if (!options.regressor.empty() && std::ranges::count(names, options.regressor) == 0) {
            throw InputError("there is no regressor '{}'; there are {}", options.regressor,
                             detail::joined(names));
        }
        model = {};
        Choice choice;
        try_each<Inputs, Rs...>(model.models, task, options, choice);
        model.chosen = choice.place;
        return choice.held_out;
    }

private:
    template <class R>
    static constexpr auto letters = std::bit_cast<std::array<char, 4>>(SectionId(R::id).tag);

    /// One that has no `name` goes by the four letters of its id.
    template <class R>
    static constexpr std::string_view name_of() {
        if constexpr (requires { std::string_view(R::name); }) {
            return R::name;
        } else {
            return {letters<R>.data(), letters<R>.size()};
        }
    }

    struct Choice {
        std::uint32_t place = 0;
        double error = HUGE_VAL;
        Eigen::VectorXf held_out;
    };

    template <std::size_t Inputs, class R, class... Rest>
    static void try_each(auto& models, const RegressionTask& task, const FitOptions& options,
                         Choice& choice) {
        constexpr std::uint32_t place = sizeof...(Rs) - 1 - sizeof...(Rest);
        if (options.regressor.empty() || options.regressor == name_of<R>()) {
            Eigen::VectorXf held_out =
                detail::train_regressor<R, Inputs>(models.first, task, options);
            const double error = detail::absolute_error(held_out, task.y);
            if (error < choice.error) choice = {place, error, std::move(held_out)};
        }
        if constexpr (sizeof...(Rest) > 0)
            try_each<Inputs, Rest...>(models.rest, task, options, choice);
        if (choice.place != place) models.first = {};
    }
};

}  // namespace cuffless::host
