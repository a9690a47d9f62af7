/* One fixed-point Monitor, for firmware in C. No call may interrupt another. */
#ifndef MONITOR_H
#define MONITOR_H

/* NOLINTBEGIN(modernize-deprecated-headers): this is C */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
/* NOLINTEND(modernize-deprecated-headers) */

#ifdef __cplusplus
extern "C" {
#endif

enum { MONITOR_UNITS_PER_MMHG = 65536 }; /* NOLINT(performance-enum-size): as above */

/* `low` and `high` bound a 95% prediction interval. */
struct MonitorPressure {
    int32_t value, low, high;
};

struct MonitorBeat {
    int64_t time_us;
    bool has_pressure;
    struct MonitorPressure systolic, diastolic;
    const char* status;
};

/* Takes an image from `cuffless export --scalar fixed`, which starts on an 8-byte boundary and
 * stays in place. Gives NULL, or the reason that it was refused. */
const char* monitor_load(const uint8_t* image, size_t size);

/* Takes one sample of each converter, at 125 Hz; INT32_MIN is a lost one. True if it gave a beat.
 */
bool monitor_push(int32_t ecg, int32_t ppg, struct MonitorBeat* beat);

#ifdef __cplusplus
}
#endif

#endif
