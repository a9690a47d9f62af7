"""The offline pipeline against SciPy, on simulated pulses and on those of CUFFLESS_DATA."""
import os
import unittest
import warnings
from pathlib import Path

import matplotlib
import numpy as np
from scipy import interpolate, signal

import cuffless

RATE = 125
DATA = Path(os.environ.get("CUFFLESS_DATA", ""))
needs_data = unittest.skipUnless("CUFFLESS_DATA" in os.environ, "CUFFLESS_DATA is not set")


def band_passed(ppg):
    band = signal.butter(4, [0.4, 7], "bandpass", fs=RATE, output="sos")
    return signal.sosfiltfilt(band, np.pad(ppg, 6 * RATE, "reflect"))[6 * RATE:-6 * RATE]


def scipy_pulses(ppg):
    """Each pulse's points, by another detector and by the exact derivatives of a spline."""
    x = band_passed(ppg)
    slope = np.gradient(x)
    upstrokes, _ = signal.find_peaks(slope, height=0.4 * np.percentile(slope, 99), distance=40)
    troughs = signal.argrelmin(x)[0]
    feet = np.unique([troughs[troughs < i][-1] for i in upstrokes if (troughs < i).any()])
    if len(feet) < 2:
        return
    ticks = np.arange(len(x))
    baseline = interpolate.CubicSpline(feet, x[feet], bc_type="natural")
    curve = interpolate.make_interp_spline(
        ticks / RATE, x - baseline(np.clip(ticks, feet[0], feet[-1])), k=5)
    for foot, end in zip(feet[:-1] / RATE, feet[1:] / RATE):
        t = np.arange(foot - 0.03, end, 0.001)
        bend = curve(t, 2)
        crests, dips = t[signal.argrelmax(bend)], t[signal.argrelmin(bend)]
        peak = t[np.argmax(curve(t))]
        steepest = t[np.argmax(np.where(t < peak, curve(t, 1), 0))]

        def best(times, after, before, key):
            return max(times[(times > after) & (times < before)], key=key, default=np.nan)

        def height(time):
            return curve(time, 2)

        a = best(crests, 0, steepest, height)
        b = best(dips, steepest, end, np.negative)
        e = best(crests, max(b, peak, foot + min(0.24, 0.4 * (end - foot))),
                 foot + min(0.52, 0.75 * (end - foot)), height)
        c = best(crests, b, e, height)
        d = best(dips, c, e, lambda time: -height(time))
        yield peak, {name: (time, height(time) / height(a))
                     for name, time in zip("abcde", (a, b, c, d, e))}


def stretches(ppg):
    """Those between gaps, each with its start in seconds."""
    edges = np.flatnonzero(np.diff(np.r_[0, np.isfinite(ppg), 0]))
    return [(begin / RATE, ppg[begin:end]) for begin, end in edges.reshape(-1, 2)]


class Points(unittest.TestCase):
    def setUp(self):
        warnings.simplefilter("ignore", cuffless.SignalWarning)

    def assert_as_scipy(self, signals, share):
        """Of the waves that either finds, that share lie within a tick and 5% of a's height."""
        agreed = {name: [] for name in "abcde"}
        for ppg in signals:
            ours, _ = cuffless.find_points(ppg=ppg, rate=RATE)
            for start, part in stretches(ppg):
                for peak, theirs in scipy_pulses(part):
                    for row in np.flatnonzero(abs(ours["peak_s"] - start - peak) < 0.05):
                        for name, (time, ratio) in theirs.items():
                            late = ours[f"{name}_s"][row] - start - time
                            higher = ours[name][row] / ours["a"][row] - ratio
                            if np.isfinite([time, ours[name][row]]).any():
                                agreed[name].append(abs(late) < 1 / RATE and abs(higher) < 0.05)
        print({name: f"{np.mean(found):.3f} of {len(found)}" for name, found in agreed.items()})
        for name, found in agreed.items():
            self.assertGreater(len(found), 50, name)
            self.assertGreater(np.mean(found), share, name)

    def test_simulated_waves_are_where_scipy_finds_them(self):
        # The simulator's pulses have no c and d, so pulses of three bell-shaped waves are added.
        t = np.arange(60 * RATE) / RATE
        bells = sum(height * np.exp(-0.5 * ((t % 0.903 - centre) / width) ** 2) for height, centre,
                    width in ((0.9, 0.15, 0.045), (0.65, 0.29, 0.05), (0.35, 0.52, 0.07)))
        self.assert_as_scipy([bells, *(cuffless.simulate(1, seed=n).ppg for n in (1, 2, 3))], 0.97)

    @needs_data
    def test_real_waves_are_where_scipy_finds_them(self):
        signals = [cuffless.read(header).ppg for header in sorted(DATA.glob("clips/*.hea"))]
        self.assert_as_scipy(signals, 0.92)

    def test_the_cleaned_signal_is_scipys(self):
        ppg = cuffless.simulate(1).ppg
        points, cleaned = cuffless.find_points(ppg=ppg, rate=RATE)
        feet = np.unique(np.round(RATE * np.r_[points["foot_s"], points["end_s"]]).astype(int))
        x = band_passed(ppg)
        baseline = interpolate.CubicSpline(feet, x[feet], bc_type="natural")
        x -= baseline(np.clip(np.arange(len(x)), feet[0], feet[-1]))
        np.testing.assert_allclose(cleaned["ppg"], x, atol=1e-8)

    def test_the_picture_marks_the_points_of_its_seconds(self):
        matplotlib.use("Agg")
        person = cuffless.simulate(1)
        points, _ = cuffless.find_points(person)
        figure = cuffless.plot_points(person, start=20, seconds=5)
        drawn = {line.get_label(): line.get_xdata() for axes in figure.axes for line in axes.lines}
        for name in ("foot", "peak", "notch", "a", "b", "e"):
            times = points[f"{name}_s"]
            self.assertGreater(len(drawn[name]), 3)
            np.testing.assert_equal(drawn[name], times[(times >= 20) & (times <= 25)])
        with self.assertRaisesRegex(ValueError, "no signal from 70"):
            cuffless.plot_points(person, start=70)


if __name__ == "__main__":
    unittest.main()
