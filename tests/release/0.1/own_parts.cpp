// Your own estimator and your own kernel, fused in one Monitor. Each has a part that a device runs,
// and a part that tells `fit` how to learn it.

#include <cstdio>
#include <cuffless/cuffless.hpp>
#include <cuffless/host/fit/fit.hpp>
#include <cuffless/host/fit/process_member.hpp>
#include <cuffless/host/open_monitor.hpp>
#include <cuffless/host/simulate/simulate.hpp>
#include <exception>

using namespace cuffless;

/// Pressure in proportion to the speed of the pulse.
struct PulseSpeed {
    template <Scalar T>
    struct Model {
        static constexpr SectionId id{"SPED"};

        Pressures<T> mmhg_s;

        [[nodiscard]] constexpr Pressures<T> estimate(const Heartbeat<T>& beat) const {
            return {mmhg_s.systolic / beat.arrival_time_s, mmhg_s.diastolic / beat.arrival_time_s};
        }
    };
};

template <>
struct host::Trainer<PulseSpeed> {
    static Fitted<PulseSpeed> fit(const Calibration& calibration, const FitOptions& /*options*/) {
        const auto without_fold = [&](std::size_t fold) {
            Pressures<double> sum{};
            double count = 0;
            for (const Example& example : calibration.examples) {
                if (example.fold == fold) continue;
                for (std::size_t p = 0; p < 2; ++p)
                    sum[p] += example.reference[p] * example.beat.arrival_time_s;
                ++count;
            }
            return PulseSpeed::Model<float>{{static_cast<float>(sum.systolic / count),
                                             static_cast<float>(sum.diastolic / count)}};
        };
        // Intervals are learnt from the errors of models that did not see the beat.
        std::array<PulseSpeed::Model<float>, Calibration::folds> blind{};
        for (std::size_t fold = 0; fold < blind.size(); ++fold) blind[fold] = without_fold(fold);

        Fitted<PulseSpeed> fitted;
        *fitted.model = without_fold(Calibration::folds);  // there is no such fold
        for (const Example& example : calibration.examples) {
            const auto [systolic, diastolic] = blind[example.fold].estimate(example.beat);
            fitted.held_out.values.push_back({systolic, diastolic});
        }
        return fitted;
    }
};

/// variance * (1 + x.y)^2
struct Quadratic {
    static constexpr SectionId id{"QUAD"};
    static constexpr std::size_t parameter_count(std::size_t /*inputs*/) { return 1; }

    template <Scalar T>
    static constexpr T evaluate(std::span<const T> variance, std::span<const T> x,
                                std::span<const T> y) {
        const T root = std::inner_product(x.begin(), x.end(), y.begin(), T(1));
        return variance[0] * root * root;
    }
};

template <>
struct host::KernelMatrices<Quadratic> {
    static Eigen::VectorXd initial(Eigen::Index /*inputs*/) {
        return Eigen::VectorXd::Constant(1, 0.05);
    }
    static Eigen::MatrixXd matrix(const Eigen::VectorXd& variance, RowPairs pairs) {
        const Eigen::MatrixXd dots = pairs.diagonal
                                         ? Eigen::MatrixXd(pairs.a.rowwise().squaredNorm())
                                         : Eigen::MatrixXd(pairs.a * pairs.b.transpose());
        return variance[0] * (1 + dots.array()).square();
    }
    static Eigen::VectorXd gradient(const Eigen::VectorXd& variance, RowPairs pairs,
                                    const Eigen::MatrixXd& g) {
        return Eigen::VectorXd::Constant(1, g.cwiseProduct(matrix(variance, pairs)).sum());
    }
};

using OwnMonitor =
    Monitor<float, EcgPpgFrontEnd<125>, CovarianceIntersection<InverseVariance>,
            WithInterval<PulseSpeed, ConstantInterval>, ProcessMember<BeatSummary, Quadratic, 10>>;

int main() try {
    const host::Session calibration =
        host::select_channels(host::simulate({.minutes = 3}).recording);
    const host::Image model = host::fit<OwnMonitor>({&calibration, 1});

    // The same simulated person, for longer.
    const host::Simulation later = host::simulate({.minutes = 4});
    const auto beats = host::estimate<OwnMonitor>(model, host::select_channels(later.recording));
    const host::SimulatedBeat truth = later.beats[later.beats.size() - 10];
    const auto beat = std::ranges::lower_bound(beats, std::llround((truth.time_s - 0.1) * 1e6), {},
                                               &Beat<double>::time_us);
    if (beat == beats.end()) return 1;
    std::printf(
        "At %.0f s the simulated systolic pressure is %.0f; estimated %.0f (%.0f to %.0f).\n",
        truth.time_s, truth.systolic, beat->systolic.value, beat->systolic.low,
        beat->systolic.high);
    return std::abs(beat->systolic.value - truth.systolic) < 15 ? 0 : 1;
} catch (const std::exception& error) {
    std::puts(error.what());
    return 1;
}
