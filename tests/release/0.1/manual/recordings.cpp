#include <cuffless/host/io/read.hpp>

double seconds_of_ppg(const char* path) {
    using namespace cuffless::host;
    RecordingReader reader(path);
    reader.keep({require_signal(reader.outline(), Role::ppg).name});
    double seconds = 0;
    while (const auto piece = reader.next()) seconds += piece->seconds();
    return seconds;
}
