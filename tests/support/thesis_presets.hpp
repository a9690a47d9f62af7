#pragma once

#include <string>
#include <type_traits>

#include "cuffless/cuffless.hpp"
#include "cuffless/host/io/read.hpp"
#include "cuffless/host/io/write.hpp"
#include "cuffless/host/open_monitor.hpp"

namespace test {

/// Calls `visit(name, std::type_identity<Monitor>{})` for each Monitor of Landry's thesis.
template <class T>
void for_each_thesis_preset(auto visit) {
    using namespace cuffless;
    visit("pat-law", std::type_identity<
                         PatLawMonitor<T, PatLaw::inverse_square_with_rate, ArrivalPoint::foot>>{});
    visit("ecg-narx", std::type_identity<EcgNarxMonitor<T>>{});
    visit("ppg-narx", std::type_identity<PpgNarxMonitor<T>>{});
    visit("ecg-ppg-narx", std::type_identity<EcgPpgNarxMonitor<T>>{});
    visit("plain-narx", std::type_identity<PlainNarxMonitor<T>>{});
    visit("normalised-narx", std::type_identity<NormalisedNarxMonitor<T>>{});
    visit("deep-narx", std::type_identity<DeepNarxMonitor<T>>{});
    visit("corrected-narx", std::type_identity<CorrectedNarxMonitor<T>>{});
    visit("deep-ann", std::type_identity<DeepAnnMonitor<T>>{});
    visit("shallow-ann", std::type_identity<ShallowAnnMonitor<T>>{});
}

/// The rows that `estimate --cuff 20:131/82` would write for stored/simulated.csv.
inline std::string stored_rows(cuffless::host::AnyMonitor& monitor,
                               const std::filesystem::path& stored) {
    namespace host = cuffless::host;
    const host::Session wear = host::select_channels(
        host::read_recording(stored / "simulated.csv", 125), {.abp = host::Need::none});
    std::string rows(host::beat_csv_header);
    for (const auto& beat : host::estimate(monitor, wear, {.cuff_readings = {{20, {131, 82}}}}))
        rows += host::beat_csv_row(beat);
    return rows;
}

}  // namespace test
