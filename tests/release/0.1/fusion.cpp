// Fuses two estimates of one pressure, whose errors may be correlated.

#include <array>
#include <cstdio>
#include <cuffless/fusion/covariance_intersection.hpp>

int main() {
    using Estimate = cuffless::Gaussian<double>;  // a mean and a variance
    using Rule = cuffless::CovarianceIntersection<cuffless::InverseVariance>;

    const auto fused = Rule::fuse(std::array{Estimate{{120}, {{{16}}}}, Estimate{{130}, {{{64}}}}});
    if (!fused) {
        std::puts(message(fused.error()));
        return 1;
    }

    // The surer one counts for more, and the result claims no more certainty than that one had.
    const double mmhg = fused->mean[0];
    const double sd = cuffless::sqrt(fused->covariance[0][0]);
    std::printf("120 (SD 4) and 130 (SD 8) give %.1f (SD %.1f) mmHg.\n", mmhg, sd);
    return mmhg > 120 && mmhg < 125 && sd >= 4 && sd < 8 ? 0 : 1;
}
