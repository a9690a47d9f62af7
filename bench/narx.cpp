#include "narx.hpp"

#include <floatfann.h>

#include <memory>
#include <span>

#include "cuffless/host/detail/padded_narx.hpp"
#include "cuffless/host/detail/random.hpp"

namespace bench::narx {
namespace {

/// As one network, which is faster for FANN than five.
std::shared_ptr<fann> in_fann(Ensemble from) {
    std::shared_ptr<fann> net(fann_create_standard(3, inputs, units, 1), fann_destroy);
    fann_set_activation_function_hidden(net.get(), FANN_SIGMOID_SYMMETRIC);
    fann_set_activation_function_output(net.get(), FANN_LINEAR);
    fann_set_activation_steepness_hidden(net.get(), 1);
    fann_set_activation_steepness_output(net.get(), 1);

    // Its weights run unit by unit, each with its bias last.
    float* next = net->weights;
    for (std::size_t u = 0; u < units; ++u) {
        for (std::size_t i = 0; i < inputs; ++i) *next++ = from.hidden.weight(i, u);
        *next++ = from.hidden.bias[u];
    }
    *std::ranges::copy(from.output.weights, next).out = from.output.bias[0];
    return net;
}

}  // namespace
}  // namespace bench::narx

void bench::add_narx() {
    using namespace narx;
    static Problem problem{};
    Ensemble& net = problem.ensemble;
    cuffless::host::detail::Random random(1);
    for (const std::span<float> values : {std::span<float>(net.hidden.weights),
                                          {net.hidden.bias},
                                          {net.output.weights},
                                          {problem.start}}) {
        for (float& value : values) value = static_cast<float>(0.2 * random.normal());
    }
    problem.answer = net(problem.start);
    benchmark::AddCustomContext("multiply-adds/narx", std::to_string((inputs + 1) * units));

    static cuffless::host::detail::PaddedMlp<inputs> padded;
    padded.assign(net);
    add_loop("cuffless", problem, [](const Input& x) { return padded(x); });
    add_loop("in-place", problem, [&](const Input& x) { return net(x); });
    add_loop("plain", problem, [&](const Input& x) {
        return cuffless::PlainKernels::tanh_network(net.hidden, net.output, x);
    });
    add_loop("fann", problem,
             [peer = in_fann(net)](Input x) { return *fann_run(peer.get(), x.data()); });
    add_eigen(problem);
}
