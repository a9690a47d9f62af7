#include <cuffless/cuffless.hpp>

using namespace cuffless;
using MyMonitor = Monitor<Q16, EcgPpgFrontEnd<250>, CovarianceIntersection<InverseVariance>,
                          WithInterval<Narx<19, 20, 5>, OneClassBank<48>>,
                          WithInterval<PatLog, Conformal<>>>;
constinit MyMonitor monitor;
