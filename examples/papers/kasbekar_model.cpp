#include "kasbekar_model.hpp"

#include <cuffless/host/fit/best_of.hpp>
#include <cuffless/host/fit/elastic_net.hpp>
#include <cuffless/host/fit/residual_network.hpp>
#include <cuffless/host/fit/trees.hpp>
#include <cuffless/host/make_method.hpp>
#include <cuffless/presets/catch22.hpp>

namespace papers {

using namespace cuffless;

host::Method kasbekar_method() {
    using Chosen = BestOf<ElasticNet, BoostedTrees<60, 6>, ResidualNetwork<10, 4>>;
    using Model = Personalised<BeatRegression<Catch22Features, Chosen>, Chosen>;
    using Type = BasicMonitor<float, EcgPpgFrontEnd<125>, CuffCalibration<PersonalisedOnly>,
                              CovarianceIntersection<InverseVariance>,
                              WithInterval<Model, ConstantInterval>>;
    return host::make_method<Type>("kasbekar");
}

Pressures<std::vector<host::Importance>> kasbekar_importances(
    std::span<const host::Session> sessions, const host::FitOptions& options) {
    return host::feature_importances<Catch22Features, BoostedTrees<60, 6>>(
        host::calibrate<EcgPpgFrontEnd<125>>(sessions, options), options);
}

}  // namespace papers
