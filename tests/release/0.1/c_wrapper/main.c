/* A stand-in for firmware in C: c_wrapper IMAGE < SAMPLES, where a sample is two 32-bit counts. */

#include <stdio.h>

#include "monitor.h"

static _Alignas(8) uint8_t flash[1 << 16];

static void show(struct MonitorPressure pressure) {
    const double unit = MONITOR_UNITS_PER_MMHG;
    printf(" %.3f %.3f %.3f", pressure.value / unit, pressure.low / unit, pressure.high / unit);
}

int main(int argc, char** argv) {
    FILE* file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    const char* refusal = "give the path of an exported model";
    if (file != NULL) {
        refusal = monitor_load(flash, fread(flash, 1, sizeof flash, file));
        (void)fclose(file);
    }
    if (refusal != NULL) {
        (void)fprintf(stderr, "%s\n", refusal);
        return 1;
    }

    int32_t sample[2];
    struct MonitorBeat beat;
    while (fread(sample, sizeof sample, 1, stdin) == 1) {
        if (!monitor_push(sample[0], sample[1], &beat)) continue;
        printf("%.3f %s", (double)beat.time_us / 1e6, beat.status);
        if (beat.has_pressure) {
            show(beat.systolic);
            show(beat.diastolic);
        }
        printf("\n");
    }
    return 0;
}
