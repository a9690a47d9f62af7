#include <Eigen/Core>

#include "narx.hpp"

namespace bench::narx {
namespace {

/// Fixed-size Eigen, as `Count` networks; 1 gives it the single pass that the library makes.
template <int Count, int Order, bool Lazy>
class EigenEnsemble {
public:
    explicit EigenEnsemble(const Ensemble& from) : offset_(from.output.bias[0]) {
        const Eigen::Map<const Eigen::Matrix<float, units, inputs>> weights(
            from.hidden.weights.data());
        for (std::size_t m = 0; m < Count; ++m) {
            nets_[m] = {weights.middleRows<size>(static_cast<Eigen::Index>(m * size)),
                        Units(&from.hidden.bias[m * size]), Units(&from.output.weights[m * size])};
        }
    }

    float operator()(const Input& x) const {
        const Eigen::Map<const Eigen::Vector<float, inputs>> input(x.data());
        float sum = offset_;
        for (const auto& [weights, bias, output] : nets_) {
            Units h = bias;
            if constexpr (Lazy) {
                h += weights.lazyProduct(input);
            } else {
                h.noalias() += weights * input;
            }
            sum += output.dot(h.array().tanh().matrix());
        }
        return sum;
    }

private:
    static constexpr int size = units / Count;
    using Units = Eigen::Vector<float, size>;
    struct Net {
        Eigen::Matrix<float, size, inputs, Order> weights;
        Units bias;
        Units output;
    };
    std::array<Net, static_cast<std::size_t>(Count)> nets_;
    float offset_;
};

template <int Count>
void add_settings(const std::string& who, const Problem& problem) {
    const Ensemble& net = problem.ensemble;
    add_loop(who + "/columns", problem, EigenEnsemble<Count, Eigen::ColMajor, false>(net));
    add_loop(who + "/rows", problem, EigenEnsemble<Count, Eigen::RowMajor, false>(net));
    add_loop(who + "/lazy", problem, EigenEnsemble<Count, Eigen::ColMajor, true>(net));
}

}  // namespace

void add_eigen(const Problem& problem) {
    add_settings<members>("eigen", problem);
    add_settings<1>("eigen-merged", problem);
}

}  // namespace bench::narx
