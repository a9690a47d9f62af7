"""Times, rates, headings and channels: a simulated recording gives the same in each form."""
import gzip
import math
import struct
import subprocess
import time
import unittest

from test_dialects import PROGRAM, RATE, SIGNAL, Case, column, lines, run, simulate

ECG, PPG, _ = zip(*SIGNAL)
TIMES = [n / RATE for n in range(len(SIGNAL))]


def element(kind, data):
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def array(kind, name, rows, columns, *parts):
    return element(14, element(6, struct.pack("<II", kind, 0)) +
                   element(5, struct.pack("<II", rows, columns)) +
                   element(1, name.encode()) + b"".join(parts))


def variable(name, value):
    """In MAT-file version 5: a dict is a struct, a tuple of texts a matrix of characters, and a
    list of lists a matrix by columns."""
    if isinstance(value, dict):
        names = b"".join(field.encode().ljust(32, b"\0") for field in value)
        return array(2, name, 1, 1, struct.pack("<HHI", 5, 4, 32), element(1, names),
                     *(variable("", field) for field in value.values()))
    value = [value] if isinstance(value, (int, float)) else value
    if isinstance(value[0], str):
        text = "".join(map("".join, zip(*value)))
        return array(4, name, len(value), len(value[0]), element(16, text.encode()))
    columns = value if isinstance(value[0], (list, tuple)) else [value]
    numbers = [x for one in columns for x in one]
    return array(6, name, len(columns[0]), len(columns),
                 element(9, struct.pack(f"<{len(numbers)}d", *numbers)))


class Described(Case):
    def assert_info(self, path, *parts, words=(), warns=False):
        done = self.succeed("info", path, *words)
        for part in parts:
            self.assertRegex(done.stderr + done.stdout, part)
        self.assertEqual("warning" in done.stderr, warns, done.stderr)

    def assert_refused(self, path, cause):
        done = run("info", path)
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stderr, cause)


class NeedsMatio(Described):
    def setUp(self):
        super().setUp()
        if "no HDF5" in run("info", self.mat()).stderr:
            self.skipTest("this build has no HDF5")

    def mat(self, *raw, **variables):
        (self.folder / "r.mat").write_bytes(
            b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM" +
            b"".join(variable(*item) for item in variables.items()) + b"".join(raw))
        return self.folder / "r.mat"


class Matlab(NeedsMatio):
    def test_times_behave_as_a_tables_do(self):
        uneven = [t + 0.05 * math.sin(t) + 0.1 * math.sin(0.4 * t) + t * t / 200 for t in TIMES]
        for name, times in (("t", [t + 6 * (t >= 12) + 2 * (t >= 20) for t in TIMES]),
                            ("time", [1000 * t for t in TIMES]), ("time_s", uneven),
                            ("time_ms", [1] + [492_000 + 1000 * t for t in TIMES[1:]]),
                            ("time_ms", [(60_000 + 10 * n) % 65_536 for n in range(len(TIMES))])):
            with self.subTest(name=name, last=times[-1]):
                table = self.save(f"{name},ecg\n", lines("{},{}", zip(times, ECG)))
                words = ("--signal", "ecg", "-o", "-")
                expected = self.succeed("beats", table, *words).stdout
                self.assertGreater(expected.count("\n"), 20)
                for path in (lambda: self.mat(ecg=ECG, **{name: times}),
                             lambda: self.mat(data=[times, ECG],
                                              labels=(name.ljust(8), "ecg".ljust(8)))):
                    self.assertEqual(self.succeed("beats", path(), *words).stdout, expected)
        self.assert_refused(self.mat(ecg=ECG, t=[t % 20 for t in TIMES]), "'t', time runs back")

    def test_sources_of_the_rate_that_disagree_are_named(self):
        self.assert_clean_beats(self.mat(ecg=ECG, rate=72, fs=RATE), says="'rate' says 72 Hz")
        self.assert_clean_beats(self.mat(ecg=ECG, rate=72, t=[1000 * t for t in TIMES]),
                                says="'rate' says 72 Hz, but its times say 100 Hz")
        self.assert_clean_beats(self.mat(ecg=ECG, rate=RATE), says="'rate' is taken as")
        self.assert_info(self.mat(ecg=ECG, freq=[50, 51, 52], fs=RATE), "at 100 Hz")
        self.assert_info(self.mat(ecg=ECG, t=[t / 60 for t in TIMES], fs=RATE), "at 100 Hz")
        self.assert_refused(self.mat(ecg=ECG, fs=RATE, srate=250), "'srate' says 250 Hz, but 'fs'")

    def test_each_channel_has_its_own_rate_or_times(self):
        slow = PPG[::2]
        for variables in ({"ppg": {"fs": 50, "v": slow}, "ekg": {"fs": RATE, "v": ECG}},
                          {"ppg_raw": slow, "ecg": ECG, "fs_ppg": 50, "ecg_fs": RATE},
                          {"ppg": slow[5:], "t_ppg": TIMES[10::2], "ecg": ECG, "t_ecg": TIMES}):
            with self.subTest(list(variables)):
                self.assert_clean_beats(self.mat(**variables))
                self.assert_clean_beats(self.mat(**variables), kind="ppg", lost=4)
        self.assert_info(self.mat(ecg=ECG, ppg=slow, fs=RATE), "'ppg' is left out", warns=True)
        self.assert_info(self.mat(ecg=ECG, ppg=PPG, fs_ppg=50), "rate of 'ecg', 50 Hz", warns=True)

    def test_a_field_is_named_by_its_path(self):
        path = self.mat(data={"ppg": {"v": PPG}, "ekg": {"v": ECG}, "fs": RATE})
        self.assert_info(path, r"data\.ppg\.v +ppg", r"data\.ekg\.v +ecg")
        self.assert_clean_beats(path)
        path = self.mat(bp_study={"ecg": ECG, "pleth": {"v": PPG}}, fs=RATE)
        self.assert_info(path, r"\necg +ecg", r"\npleth\.v +ppg")
        self.assert_clean_beats(path, "--ecg", "bp_study.ecg")

    def test_what_is_no_signal_is_passed_over(self):
        store = array(9, "", 1, 9000, element(2, bytes(9000)))
        sparse = array(5, "D", 20_000, 20_000, element(5, b""), element(5, bytes(4 * 20_001)),
                       element(9, b""))
        self.assert_clean_beats(self.mat(sparse, store, ecg=ECG, fs=RATE))
        self.assert_refused(self.mat(store), "save a table's columns as vectors")

    def test_texts_in_utf8(self):
        self.assert_info(self.mat(data=[ECG, PPG], labels=("ECG", "PPG"), units=("\u00b5V", "mV"),
                                  fs=RATE), "ECG +\u00b5V ", "PPG +mV ")


class Gzip(NeedsMatio):
    TEXT = ("time_s,ecg\n" + "".join(lines("{s},{}"))).encode()

    def packed(self, data, name="r.csv.gz"):
        (self.folder / name).write_bytes(data)
        return self.folder / name

    def test_members_are_read_one_after_another(self):
        data = gzip.compress(self.TEXT[:9999], 0) + gzip.compress(self.TEXT[9999:]) + bytes(99)
        expected = self.assert_clean_beats(self.packed(data)).stdout
        piped = subprocess.run([PROGRAM, "beats", "-", "--signal", "ecg", "-o", "-"], input=data,
                               capture_output=True)
        self.assertEqual(piped.stdout.decode(), expected)

    def test_a_refusal_names_its_cause(self):
        data = gzip.compress(self.TEXT)
        for broken in (data[:-3], data[:-8] + bytes(8)):
            self.assert_refused(self.packed(broken), "gzip file that is damaged or cut short")
        self.assert_refused(self.packed(gzip.compress(b"1" * 2 ** 20) * 65), "limit of 64 MiB")
        self.assert_refused(self.packed(data, "r.hea.gz"), "unpack it with gunzip")

    def test_a_binary_format(self):
        data = gzip.compress(self.mat(ecg=ECG, fs=RATE).read_bytes())
        self.assert_clean_beats(self.packed(data, "r.mat.gz"))
        self.assert_refused(self.packed(data[:-3], "r.mat.gz"), "damaged or cut short")


class Tables(Described):
    def test_a_first_time_that_is_cut_short(self):
        for name, first, later in (("time_ms", "1", lambda n: 492_001 + 10 * n),
                                   ("time_s", "2.00", lambda n: f"{492 + n / RATE:.2f}"),
                                   ("time_s", "300", lambda n: f"{492.3 + n / RATE:.3f}"),
                                   ("time", "7348000000", lambda n: 1_767_348_000_000 + 10 * n)):
            rows = [f"{later(n) if n else first},{ppg}\n" for n, ppg in enumerate(PPG)]
            self.assert_info(self.save(f"{name},ppg\n", rows), "2999 samples at 100 Hz",
                             "first row is cut short", warns=True)

    def test_rows_end_with_a_separator_and_the_names_do_not(self):
        for heading in ("Clock;channel 0;ambient\n", "# Clock;channel 0;ambient\n"):
            self.assert_clean_beats(self.save(heading, lines("{clock};{};{};")),
                                    "--ecg", "channel 0")
        self.assert_info(self.save("time_s,ppg\n", lines("{s},{1},")), r" 0\.0%")

    def test_labels_of_several_words(self):
        self.assert_info(self.save(lines("IR={1}, BPM=72.10, Avg BPM=70")), "3000 samples",
                         "\nIR +ppg", "\nBPM +72.1 ", "\nAvg BPM +70 ", words=("--rate", RATE))
        for pattern in ("ECG value: {} PPG value: {}", "ECG value: {}\nPPG value: {}"):
            for kind in ("ecg", "ppg"):
                self.assert_clean_beats(self.save(lines(pattern)), "--rate", RATE, kind=kind)

    def test_a_day_beside_the_time_is_never_ignored(self):
        for heading, pattern, days in (("date,time,ecg", "{},{}", ("2026-03-04", "2026-03-06")),
                                       ("date,time,ecg", "{},{}", ("20260228", "20260302")),
                                       ("day,time,ecg", "{},{}", ("Sunday", "Tuesday")),
                                       ("time,ecg", "{} {}", ("Sun", "Tue"))):
            rows = [pattern.format(days[n >= 1500], row)
                    for n, row in enumerate(lines("{clock},{}"))]
            with self.subTest(days):
                # It stops at the channel, which saves filling two days.
                done = run("track", self.save(heading, "\n", rows), "--ppg", "none", "-o", "-")
                self.assertIn(f"{2 * 86400 * RATE} samples are lost in 1 gap", done.stderr)
        # Midnight passes, in a column of dates that follows it and in one that does not.
        for later in ("05/03/2026", "04/03/2026"):
            rows = [f"04/03/2026,23:59:{50 + t:06.3f},{x}\n" if t < 10 else
                    f"{later},00:00:{t - 10:06.3f},{x}\n" for t, x in zip(TIMES, ECG)]
            self.assert_info(self.save("date,time,ecg\n", rows), "3000 samples at 100 Hz")
        self.assert_info(self.save("date,time,ecg\n", rows, "Total,,99\n"), "3000 samples",
                         "1 of text skipped", warns=True)

    def test_a_damaged_first_line_is_told(self):
        for first, pattern in (("g:470,ir:9\n", "ecg:{},ir:{}"), ("70,ir:9\n", "ecg:{},ir:{}"),
                               ("9\n", "ecg:{},ir:{}"), ("0) app: 470,9\n", "I ({ms}) app: {},{}"),
                               ("cg=4 ir=9\n", "I ({ms}) app: ecg={} ir={}")):
            with self.subTest(first):
                self.assert_info(self.save(first, lines(pattern)), "first line is partial",
                                 words=("--rate", RATE), warns=True)
        self.assert_info(self.save("Sensor ready\n", lines("ecg:{},ir:{}")), "1 of text skipped",
                         words=("--rate", RATE), warns=True)

    def test_a_label_that_is_repeated(self):
        for pattern in ("ecg:{0},adc:{1},adc:7", "ecg:{0} ecg:{1}", "ecg={0} v={1} ecg={1} v=1"):
            with self.subTest(pattern):
                self.assert_clean_beats(self.save(lines(pattern)), "--rate", RATE, "--ecg", "ecg")
        in_turn = lines("ecg:{} ecg:{}", zip(ECG[::2], ECG[1::2]))
        self.assert_clean_beats(self.save(in_turn), "--rate", RATE)

    def test_esp_idf(self):
        boot = "rst:0x1 (POWERON_RESET),boot:0x13\n" + "I (31) boot: segment 0: size=4\n" * 60
        for pattern in ("I ({ms}) app: ecg={} ir={}", "\x1b[0;32mI ({ms}) app: {},{}\x1b[0m",
                        "I ({ms}) ECG: {}\nI ({ms}) PPG: {}", "D ({clock}) app: ecg {} ir {}"):
            log = lines(pattern)
            log.insert(1500, "W (15000) wifi: 3 retries\n")
            with self.subTest(pattern):
                self.assert_clean_beats(self.save(boot, log), "--ecg", 1)
                self.assert_info(self.save(boot, log), "3000 samples at 100 Hz")

    def test_apple_watch_in_other_languages(self):
        rows = "".join(f"{1000 * ecg + 0.123:.3f}\n" for ecg in ECG).replace(".", ",")
        for rate, unit in (("100 hercios", "\u00b5V"), ("100\u8d6b\u5179", "\u00b5V"),
                           ("100 \u0413\u0446", "\u043c\u043a\u0412")):
            heading = f"a,\nb,2 ene 1980\nc,\nd,1.90\ne,Watch6\nf,{rate}\n\ng,I\nh,{unit}\n\n"
            (self.folder / "a.csv").write_bytes((heading + rows).encode())
            self.assert_clean_beats(self.folder / "a.csv")

    def test_labchart_blocks(self):
        heading = "Interval=\t0.01 s\nTimeFormat=\tStartOfBlock\nChannelTitle=\tECG\nRange=\t2 mV\n"
        for rows in (lines("{s}\t{}", SIGNAL), lines("{}", SIGNAL)):
            self.assert_info(self.save(heading, rows, heading.replace("2 mV", "5 mV"), rows),
                             "at 100 Hz: 61.0 s", "2 blocks", warns=True)
            self.assert_refused(self.save(heading, rows, heading.replace("0.01", "0.001"), rows),
                                "at 100 Hz.*at 1000 Hz")
            self.assert_refused(self.save(heading, rows, heading.replace("ECG", "BP"), rows),
                                "other channels")

    def test_biopac_counts_with_a_word(self):
        heading = "r.acq\n10 msec/sample\n1 channels\nECG100C\nmV\n"
        for counts, row in (("sec,CH1,\n,3000 samples,\n", "{s},{},"),
                            ("CH1\n3000 samples\n", "{}")):
            self.assert_info(self.save(heading, counts, lines(row, SIGNAL)), "3000 samples at")

    def test_a_pressure_must_beat_in_an_arterys_range(self):
        breath = [math.sin(1.6 * t) for t in TIMES]
        for unit, values in (("cmH2O", [12 + 7 * x for x in breath]),
                             ("mmHg", [100 + 25 * x for x in breath]),
                             ("mmHg", [abp / 5 for _, _, abp in SIGNAL])):
            path = self.save(f"time_s,Line Pressure ({unit})\n", lines("{s},{}", zip(values)))
            self.assertNotIn(" abp ", self.succeed("info", path).stdout)
        self.assert_clean_beats(self.save("time_s,Line Pressure\n", lines("{s},{2}", SIGNAL)),
                                kind="abp")

    def test_a_label_may_hold_quotes(self):
        self.succeed("simulate", "-o", self.folder / "s.csv", "--minutes", 10, "--rate", RATE)
        labels = self.save('start_s,end_s,label\n0,600,"""a"", then ""b"""\n')
        done = self.succeed("evaluate", self.folder / "s.csv", "--method", "mean",
                            "--activities", labels, "--json", "-")
        self.assertIn(r'"\u0022a\u0022, then \u0022b\u0022"', done.stdout)


class Live(Case):
    PULSE = [112_000 - round(400 * ppg) for _, ppg, _ in simulate(RATE, 1)]

    def track(self, rows, *words, pause_at=300):
        """From a pipe that keeps the program waiting after its first lines."""
        with open(self.folder / "out", "w+") as out, subprocess.Popen(
                [PROGRAM, "track", "-", "--cuff", "25:122/78", "-o", "-", *map(str, words)],
                text=True, stdin=subprocess.PIPE, stdout=out, stderr=subprocess.PIPE) as process:
            for start, end, pause_s in ((0, pause_at, 1.5), (pause_at, pause_at + 250, 0.3)):
                process.stdin.write("".join(rows[start:end]))
                process.stdin.flush()
                time.sleep(pause_s)
            errors = process.communicate("".join(rows[pause_at + 250:]))[1]
            self.assertEqual(process.returncode, 0, errors)
            out.seek(0)
            return subprocess.CompletedProcess((), 0, out.read(), errors)

    def assert_as_a_file(self, rows, *words):
        whole = self.succeed("track", self.save(rows), "--cuff", "25:122/78", "-o", "-", *words)
        live = self.track(rows, *words)
        self.assertGreater(len(column(whole, "sbp")), 20)
        self.assertAlmostEqual(len(column(live, "sbp")), len(column(whole, "sbp")), delta=1)
        self.assertAlmostEqual(column(live, "time_s")[-5], column(whole, "time_s")[-5], delta=0.02)

    def stamped(self, stamp):
        return ["time_ms,ppg\n"] + [f"{stamp(n)},{x}\n" for n, x in enumerate(self.PULSE)]

    def test_a_quiet_start_in_volts(self):
        for quiet in (1e-7, 1):
            start = [f"{quiet * (n * n % 7 // 3)}\n" for n in range(600)]
            self.assert_as_a_file(["ppg\n"] + start + [f"{x / 50_000}\n" for x in self.PULSE],
                                  "--rate", RATE)

    def test_a_backlog_is_stamped_all_at_once(self):
        self.assert_as_a_file(self.stamped(lambda n: 10 * max(n - 200, 0)))
        self.assert_as_a_file(self.stamped(lambda n: max(10 * (n - 400), n / 100)))

    def test_a_stall_loses_nothing_and_a_gap_keeps_its_length(self):
        self.assert_as_a_file(self.stamped(
            lambda n: 30_600 if 3000 <= n < 3060 else 10 * n + 2000 * (n > 4000)))

    def test_a_board_reboots(self):
        done = self.track(self.stamped(lambda n: 10 * (n % 4000)))
        self.assertIn("its time starts again", done.stderr)
        self.assertGreater(column(done, "time_s")[-1], 59)


if __name__ == "__main__":
    unittest.main()
