"""A simulated day of 30 s checks, from three cuff readings in the morning, beside the truth.

Usage: plot_day.py PICTURE.png

The tracker has a PPG and an accelerometer, and sleeps between the checks.
"""
import sys

import matplotlib.pyplot as plt
import numpy as np

import cuffless

MORNING = 8
tracker = cuffless.Tracker(125, counts_per_unit=2000, recalibrate_after=26 * 60)


def wear(hour: float, minutes: float) -> cuffless.Recording:
    tracker.skip(3600 * (hour - MORNING) - tracker.time, stayed_on=True)
    tracker.start_summary()
    part = cuffless.simulate(minutes, day=True, hour=hour)
    if hour == MORNING:
        for time_s, systolic, diastolic in np.array(part.readings):
            tracker.calibrate(systolic, diastolic, time=time_s)
    tracker.push(np.asarray(part.ppg), acc=1000 * np.asarray(part.acc))
    return part


readings = np.array(wear(MORNING, 3.2).readings)
hours = np.arange(MORNING + 0.1, MORNING + 23, 23 / 60)
checks, truths = [], []
for hour in hours:
    truths.append(cuffless.find_beats(wear(hour, 0.5), signal="abp"))
    checks.append(tracker.summary())

figure, axes = plt.subplots(figsize=(10, 4), layout="constrained")
for column, name, shift, colour in ((1, "sbp", -0.05, "#1f6fb5"), (2, "dbp", 0.05, "#3a9a5c")):
    value, low, high = (np.array([check[name + end][0] for check in checks])
                        for end in ("", "_low", "_high"))
    axes.vlines(hours + shift, low, high, color=colour, alpha=0.25, linewidth=3)
    axes.plot(hours + shift, value, "o", color=colour, markersize=4,
              label=("systolic", "diastolic")[column - 1] + ", with its 95% interval")
    truth, = axes.plot(hours + shift, [beats[name].mean() for beats in truths], "k_")
    cuff, = axes.plot(MORNING + readings[:, 0] / 3600, readings[:, column], "D", color="#d9541e")
truth.set_label("true pressure")
cuff.set_label("cuff readings")
axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=4, frameon=False)
clock = range(MORNING, MORNING + 24, 2)
axes.set_xticks(clock, [f"{hour % 24:02}:00" for hour in clock])
axes.set(xlabel="A simulated day", ylabel="mmHg")
axes.spines[["top", "right"]].set_visible(False)
figure.savefig(sys.argv[1], dpi=100)
