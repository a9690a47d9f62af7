/* cuffless for firmware in C or in older C++, in fixed point and in the caller's storage.
 *
 * Only monitor.cpp must be built as C++20. Give it and your own files the same definitions:
 *   CUFFLESS_RATE_HZ        the samples a second; by default 125
 *   CUFFLESS_PPG_ONLY       define it if the tracker has no ECG
 *   CUFFLESS_MONITOR        the type that `cuffless export` prints; by default AutoMonitor
 *   CUFFLESS_MONITOR_BYTES  the storage for that type; monitor.cpp says if it is too little
 *
 * No call on an object may interrupt another on that object. A function that can fail gives NULL,
 * or else the reason, and has then changed nothing. */
#ifndef MONITOR_H
#define MONITOR_H

/* NOLINTBEGIN(modernize-deprecated-headers, performance-enum-size): this is C */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifndef CUFFLESS_MONITOR_BYTES
#define CUFFLESS_MONITOR_BYTES (7168 + 256 * sizeof(void*))
#endif
#define CUFFLESS_TRACKER_BYTES (6912 + 256 * sizeof(void*))

/* Push this for a sample that was lost. A tracker or a Monitor without an ECG ignores that one. */
#define CUFFLESS_MISSING_SAMPLE INT32_MIN

enum {
    MONITOR_UNITS_PER_MMHG = 65536, /* and per beat a minute */
    CUFFLESS_STATE_BYTES = 1536     /* the most that a tracker saves */
};

enum CufflessStatus {
    CUFFLESS_OK,
    CUFFLESS_UNCERTAIN,   /* an SD is over the threshold */
    CUFFLESS_OUTLIER,     /* the beat is unlike the calibration */
    CUFFLESS_RECALIBRATE, /* a cuff reading is due */
    CUFFLESS_BAD_SIGNAL,  /* no pressures */
    CUFFLESS_SETTLING     /* no pressures yet */
};
/* NOLINTEND(modernize-deprecated-headers, performance-enum-size) */

/* `low` and `high` bound a 95% prediction interval. */
struct MonitorPressure {
    int32_t value, low, high;
};

struct CufflessBeat {
    int64_t time_us; /* of the R peak, from the first sample */
    bool has_pressure;
    struct MonitorPressure systolic, diastolic, mean;
    int32_t heart_rate; /* 0 if it is unknown */
    enum CufflessStatus status;
    const char* status_name;
    const char* reason; /* why there is no pressure, or "none" */
};

/* Storage. Neither may be copied or moved after its init. */
struct CufflessTracker {
    int64_t storage[CUFFLESS_TRACKER_BYTES / 8];
};
struct CufflessMonitor {
    int64_t storage[CUFFLESS_MONITOR_BYTES / 8];
};

/* A tracker learns from cuff readings, and needs no model. */
void cuffless_tracker_init(struct CufflessTracker* tracker);

/* Takes one sample of each converter, in counts. True if it gave a beat. */
bool cuffless_tracker_push(struct CufflessTracker* tracker, int32_t ecg, int32_t ppg,
                           struct CufflessBeat* beat);

/* Optional: each reading of an accelerometer on the PPG's limb, in milli-g, at 20 Hz or more. */
void cuffless_tracker_accelerate(struct CufflessTracker* tracker, int32_t x, int32_t y, int32_t z);

/* Takes a reading in whole mmHg, which the cuff showed `age_ms` ago: at most two minutes. */
const char* cuffless_tracker_calibrate(struct CufflessTracker* tracker, int systolic, int diastolic,
                                       int32_t age_ms);

/* Says that no samples were taken for this long. */
void cuffless_tracker_skip(struct CufflessTracker* tracker, int64_t pause_us);

/* The SD over which a beat is uncertain (8), and the age at which a reading is due (8 hours). */
void cuffless_tracker_set_limits(struct CufflessTracker* tracker, int sd_mmhg,
                                 int32_t reading_age_s);

/* Writes what has been learnt, and gives its size. It gives 0 if there is too little room. */
size_t cuffless_tracker_save(struct CufflessTracker* tracker, uint8_t* state, size_t room);

/* Takes up what was saved `off_s` seconds ago. */
const char* cuffless_tracker_restore(struct CufflessTracker* tracker, const uint8_t* state,
                                     size_t size, int32_t off_s);

/* A Monitor runs a fitted model. It gives no beats until it has one. */
void cuffless_monitor_init(struct CufflessMonitor* monitor);

/* Takes an image from `cuffless export --scalar fixed`, which starts on an 8-byte boundary and
 * stays in place. */
const char* cuffless_monitor_load(struct CufflessMonitor* monitor, const uint8_t* image,
                                  size_t size);

/* As for a tracker, but a reading counts from now. */
bool cuffless_monitor_push(struct CufflessMonitor* monitor, int32_t ecg, int32_t ppg,
                           struct CufflessBeat* beat);
void cuffless_monitor_accelerate(struct CufflessMonitor* monitor, int32_t x, int32_t y, int32_t z);
const char* cuffless_monitor_calibrate(struct CufflessMonitor* monitor, int systolic,
                                       int diastolic);

/* Forgets the signals and any reading, and sets the time of the next sample. */
void cuffless_monitor_reset(struct CufflessMonitor* monitor, int64_t time_us);

/* For catch22. An age of 0 is unknown; the sex is 'f', 'm' or 0. */
void cuffless_monitor_set_person(struct CufflessMonitor* monitor, uint8_t age_years, char sex);

/* The interface of the first release: one PatMonitor at 125 Hz, in storage of monitor.cpp's own.
 * The linker's --gc-sections drops it if it is not used. */
struct MonitorBeat {
    int64_t time_us;
    bool has_pressure;
    struct MonitorPressure systolic, diastolic;
    const char* status;
};

const char* monitor_load(const uint8_t* image, size_t size);
bool monitor_push(int32_t ecg, int32_t ppg, struct MonitorBeat* beat);

#ifdef __cplusplus
}
#endif

#endif
