"""The public data sets' layouts, filled with simulated signal. h5py writes MATLAB's version 7.3."""
import gzip
import json
import random
import struct
import subprocess
import sys
import unittest
import zlib
from pathlib import Path

from test_clocks import NeedsMatio, array, element, variable
from test_dialects import PROGRAM, column, run, simulate

try:
    import h5py
    import numpy as np
except ImportError:
    print("skipped: needs python3-h5py")
    sys.exit(77)

ROOT = Path(__file__).resolve().parents[2]
RATE = 125
ECG, PPG, ABP = np.array(simulate(RATE, 12)).T
MINUTE = 60 * RATE


class Structs(list):
    """An array of structs. A plain list is an array of cells."""


def put(group, name, value):
    """As MATLAB does: transposed, compressed, and with cells as references."""
    def references(values):
        others = group.file.require_group("#refs#")
        return np.array([[put(others, str(len(others)), one).ref] for one in values],
                        h5py.ref_dtype)

    if isinstance(value, dict):
        made, kind = group.create_group(name), "struct"
        for field, one in value.items():
            put(made, field, one)
    elif isinstance(value, Structs):
        made, kind = group.create_group(name), "struct"
        for field in value[0]:
            made[field] = references(one[field] for one in value)
    elif isinstance(value, list):
        made, kind = group.create_dataset(name, data=references(value)), "cell"
    elif isinstance(value, str):
        made, kind = group.create_dataset(name, data=[[ord(c)] for c in value], dtype="u2"), "char"
    else:
        data = np.atleast_2d(np.asarray(value, float).T)
        made = group.create_dataset(name, data=data, compression=1 if data.size > 99 else None)
        kind = "double"
    made.attrs["MATLAB_class"] = np.bytes_(kind)
    return made


def version5(name, value):
    if isinstance(value, (dict, Structs)):
        value = [value] if isinstance(value, dict) else value
        names = b"".join(field.encode().ljust(32, b"\0") for field in value[0])
        return array(2, name, 1, len(value), struct.pack("<HHI", 5, 4, 32), element(1, names),
                     *(version5("", field) for one in value for field in one.values()))
    if isinstance(value, list):
        return array(1, name, 1, len(value), *(version5("", one) for one in value))
    if isinstance(value, str):
        return variable(name, (value,))
    data = np.atleast_2d(np.asarray(value, "<f8").T).T
    return element(14, element(6, struct.pack("<II", 6, 0)) +
                   element(5, struct.pack(f"<{data.ndim}I", *data.shape)) +
                   element(1, name.encode()) + element(9, data.tobytes("F")))


def save(path, version, **variables):
    if version == 5:
        packed = [zlib.compress(version5(*item), 1) for item in variables.items()]
        path.write_bytes(b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM" +
                         b"".join(struct.pack("<II", 15, len(one)) + one for one in packed))
        return path
    with h5py.File(path, "w", userblock_size=512) as file:
        for item in variables.items():
            put(file, *item)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return path


def uci(start, length):
    return np.array([PPG, ABP, ECG])[:, start:start + length]


def segment(number):
    return slice(1250 * number, 1250 * (number + 1))


def subset(people):
    """Segment n is the nth 10 s, and is of the nth of the people."""
    return {"Subject": people, "SBP": np.full(len(people), 120), "Age": np.full(len(people), 60),
            "Signals": np.array([[signal[segment(n % 70)] for signal in (ECG, PPG, ABP)]
                                 for n in range(len(people))])}


class DataSet(NeedsMatio):
    def beats(self, path, kind="abp", name="time_s"):
        return column(self.succeed("beats", path, "--signal", kind, "-o", "-"), name)

    def assert_holds(self, path, *places):
        """It gives the beats of a table of those samples, where a place of -1 is invalid."""
        rows = (f"{n / RATE}," + (f"{ECG[i]},{PPG[i]},{ABP[i]}\n" if i >= 0 else "nan,nan,nan\n")
                for n, i in enumerate(np.r_[places]))
        table = self.save("time_s,ecg,ppg,abp\n", rows, name="same.csv")
        for kind, name in (("ecg", "time_s"), ("ppg", "time_s"), ("abp", "sbp")):
            expected = self.beats(table, kind, name)
            self.assertGreater(len(expected), 10)
            np.testing.assert_allclose(self.beats(path, kind, name), expected, atol=0.011)

    def evaluate(self, *words):
        done = self.succeed("evaluate", *words, "--method", "mean", "--json", "-")
        return json.dumps(json.loads(done.stdout[done.stdout.index("{"):])) + done.stderr


class Matlab(DataSet):
    def each_version(self, name, **variables):
        for version in (5, 7.3):
            yield save(self.folder / name, version, **variables)

    def test_uci(self):
        records = [uci(n * MINUTE, (2 + n % 2) * MINUTE) for n in range(3)]
        for path in self.each_version("Part_1.mat", Part_1=records):
            self.assert_info(path, "3 records with no person numbers", r"#2 +22500", "at 125 Hz",
                             "ABP +mmHg +abp")
            self.assert_holds(f"{path}#2", slice(MINUTE, 4 * MINUTE))
            self.assert_refused(f"{path}#4", "the last is #3")
            self.assert_refused(f"{path}#0", "counted from 1")
            self.assertIn("as in Part_1.mat#1",
                          run("beats", path, "--signal", "ecg", "-o", "-").stderr)
            self.assertIn("input", run("beats", f"{path}#1", "--signal", "ecg", "-o", path).stderr)
        with h5py.File(path, "r+") as file:
            del file["Part_1"].attrs["MATLAB_class"]
        self.assertRegex(self.evaluate(path), "(?s)Part_1.mat#3.*no person numbers")
        groups = self.save("Part_1#1,a\nPart_1#2,a\nPart_1#3,b\n")
        self.assertNotIn("warning", self.evaluate(path, "--groups", groups, "--protocol", "folds"))
        self.assertIn("from 3 recordings", self.fitted(path))
        self.assert_refused(save(path, 5, other=records), "give --rate")

    def test_records_are_named_in_predictions_merged_results_and_the_report(self):
        records = [uci(n * MINUTE, MINUTE) for n in range(3)]
        path = save(self.folder / "Part_1.mat", 5, Part_1=records)
        table = self.save("recording,sbp,dbp\nPart_1#1,120,80\nPart_1.mat#2,120,80\n"
                          f"{path}#3,120,80\n")
        saved, report = self.folder / "saved", self.folder / "report.html"
        whole = self.succeed("evaluate", path, "--predictions", table, "--protocol", "folds",
                             "--save", saved)
        self.assertNotIn("not scored", whole.stderr)
        merged = self.succeed("evaluate", "--merge", saved, "--report", report)
        self.assertEqual(merged.stdout, whole.stdout)
        self.assertRegex(report.read_text(), '(?s)Part_1.mat#3.*class="signal"')
        self.assertIn("will not be overwritten",
                      run("evaluate", "--merge", saved, "--pairs", path).stderr)

    def fitted(self, path):
        self.succeed("fit", path, "--method", "mean", "-o", self.folder / "model")
        return self.succeed("info", self.folder / "model").stdout

    def test_mimic_perform(self):
        data = Structs({"ppg": {"v": PPG[part], "fs": RATE}, "ekg": {"v": ECG[part], "fs": RATE},
                        "abp": {"v": ABP[part], "fs": RATE},
                        "fix": {"subj_id": person, "files": ["a", "b"]}}
                       for person, minute in (("p01", 0), ("p01", 1), ("p07", 3))
                       for part in [slice(minute * MINUTE, (minute + 1) * MINUTE)])
        for path in self.each_version("af.mat", data=data, source={"script": "collate.m"}):
            self.assert_info(path, "3 records of 2 people", r"#3 +7500 +p07")
            self.assert_holds(f"{path}#3", slice(3 * MINUTE, 4 * MINUTE))
            done = run("evaluate", f"{path}#1", f"{path}#2", "--method", "mean",
                       "--protocol", "folds")
            self.assertIn("at least two people", done.stderr)

    def test_a_list_beside_a_signal_is_no_cohort(self):
        for path in self.each_version("r.mat", ecg=ECG[:MINUTE], fs=RATE, notes=[PPG[:99]] * 2):
            self.assert_info(path, "^7500 samples")

    def test_pulsedb_segments_keep_their_times_and_each_case_is_a_record(self):
        def window(n, case, start_s):
            return {"SubjectID": "p000001", "CaseID": case, "PPG_Raw": ECG[segment(n)],
                    "PPG_Record": PPG[segment(n)], "ECG_Raw": ECG[segment(n)],
                    "ABP_Raw": ABP[segment(n)], "T": start_s + np.arange(1, 1251) / RATE}

        first = [window(n, "a", 10 * n) for n in (2, 3, 7, 9, 10)]
        for path in self.each_version("p000001.mat", Subj_Wins=Structs(first)):
            self.assert_holds(path, segment(2), segment(3), [-1] * 3750, segment(7), [-1] * 1250,
                              segment(9), segment(10))
        second = [window(20, "b", 50), window(30, "b", 0)]
        for path in self.each_version("p000001.mat", Subj_Wins=Structs(first + second)):
            self.assertIn("2 records of 1 person", self.succeed("info", path).stdout)
            self.assert_holds(f"{path}#2", segment(20), [-1] * RATE, segment(30))

    def test_a_pulsedb_subset_has_a_record_for_each_person(self):
        people = ["p1_0", "p1_0", "p1_1", "p1_0"] + ["p2_0"] * 30 + ["p3_0"] * 30
        for path in self.each_version("Subset.mat", Subset=subset(people)):
            self.assertRegex(self.succeed("info", path).stdout,
                             r"4 records of 4 people(.|\n)*#1 +3750")
            self.assert_holds(f"{path}#1", segment(0), [-1] * RATE, segment(1), [-1] * RATE,
                              segment(3))
        self.assertNotIn("not scored",
                         self.evaluate(f"{path}#3", f"{path}#4", "--protocol", "folds"))

    @unittest.skipUnless(Path("/usr/bin/time").exists(), "needs GNU time")
    def test_memory_does_not_grow_with_the_records(self):
        for version in (5, 7.3):
            peaks = []
            for count in (4, 200):  # 0.7 and 36 MB
                path = save(self.folder / "Part_1.mat", version, Part_1=[uci(0, MINUTE)] * count)
                done = subprocess.run(["/usr/bin/time", "-f", "%M", PROGRAM, "info",
                                       f"{path}#{count}"], text=True, capture_output=True,
                                      check=True, env={"ASAN_OPTIONS": "quarantine_size_mb=0"})
                peaks.append(int(done.stderr.split()[-1]))
            self.assertLess(peaks[1] - peaks[0], 8000, version)

    def test_a_damaged_file_of_version_7_3_is_read_or_refused(self):
        path = save(self.folder / "r.mat", 7.3, data={"ppg": PPG[:40], "fs": RATE, "unit": "V"})
        whole = path.read_bytes()
        # HDF5 1.10 loops for ever on a heap whose free space has a size of 0.
        with h5py.File(path, "r+") as file:
            file["data"].attrs["MATLAB_class"] = "struct"
        looping = bytearray(path.read_bytes())
        heap = looping.index(b"GCOL")
        looping[heap + 16:heap + 64] = bytes(48)
        for damaged in (looping, whole[:-100]):
            path.write_bytes(damaged)
            self.assert_refused(path, "damaged")
        generator = random.Random(1)
        for _ in range(20):
            damaged = bytearray(whole)
            for _ in range(20):
                damaged[generator.randrange(512, len(whole))] = generator.randrange(256)
            path.write_bytes(damaged)
            self.assertIn(run("info", path).returncode, (0, 1))

    def test_the_folders_behind_the_figures_are_rebuilt(self):
        save(self.folder / "Part_2.mat", 7.3, Part_2=[uci(0, 3000),
                                                      uci(0, 22_000), uci(9000, 2000)])
        listed = self.save('{"subjects": {"2": ["1 3"]}, "population": {"2": "2"}}')
        subprocess.run([sys.executable, ROOT / "bench/build_folders.py", self.folder, self.folder,
                        "--records", listed], check=True, capture_output=True)
        gap = [-1] * 250
        self.assert_holds(self.folder / "subjects/icu_p2_0001_0003", slice(3000), gap,
                          slice(9000, 11_000))
        pieces = [part for n in (10, 13, 16, 19)
                  for part in (gap, slice(1000 * n, 1000 * n + 1250))]
        self.assert_holds(self.folder / "population/p2_0002", slice(7500, 10_000), *pieces)
        self.assertEqual((self.folder / "population/groups.tsv").read_text(),
                         "record\tgroup\np2_0002\tp2_000\n")


def packet(kind, data):
    return struct.pack("<BI", kind, len(data)) + data


def text(words):
    return struct.pack("<I", len(words)) + words.encode()


class VitalDB(DataSet):
    def vital(self, seconds, packed=False):
        """Packets of a second, whose times jitter. The pressure is in counts."""
        counts = np.round((ABP - 50) * 100).astype("<i2")
        counts[2500:2750] = -32768 if packed else counts[2500:2750]
        tracks = (("ECG_V5", "mV", 1, RATE, np.zeros(len(ECG), "<f4")),
                  ("ECG_II", "mV", 2, RATE, ECG.astype("<f8")),
                  ("PLETH", "", 1, RATE, PPG.astype("<f4")),
                  ("ART", "mmHg", 5, RATE, counts), ("CO2", "mmHg", 4, 25, np.ones(9999, "u1")))
        data = b"VITA" + struct.pack("<IH26xB", 3, 27, packed)
        data += packet(9, struct.pack("<I", 7) + text("SNUADC") + text(""))
        data += packet(0, struct.pack("<HBB", 9, 2, 1) + text("ART_SBP"))
        data += packet(1, struct.pack("<HdHf", 10, 4e9, 9, 120))
        for number, (name, unit, kind, rate, _) in enumerate(tracks):
            data += packet(0, struct.pack("<HBB", number, 1, kind) + text(name) + text(unit) +
                           struct.pack("<12xfddBI", rate, 0.01, 50, 0, 7))
        for second in seconds:
            for number, (*_, rate, samples) in enumerate(tracks):
                time = 4.1e9 + second + 0.02 * (second % 3 == 2)
                data += packet(1, struct.pack("<HdHI", 10, time, number, rate) +
                               samples[second * rate:(second + 1) * rate].tobytes())
        (self.folder / "0001.vital").write_bytes(gzip.compress(data))
        return self.folder / "0001.vital"

    def test_tracks_keep_their_times_and_units(self):
        for seconds, packed in (([*range(20), *range(22, 40)], False), (range(40), True)):
            path = self.vital(seconds, packed)
            self.assert_info(path, "5000 samples at 125 Hz", "SNUADC/ECG_II +mV +ecg",
                             r"SNUADC/ART +mmHg +abp .* 5\.0%")
        self.assert_holds(self.vital([*range(20), *range(22, 40)]), slice(2500), [-1] * 250,
                          slice(2750, 5000))

    def test_a_file_that_was_cut_off_keeps_its_packets(self):
        path = self.vital(range(100))
        path.write_bytes(path.read_bytes()[:-3000])
        self.assert_info(path, "cut short", r"9\d\.0 s", warns=True)

    def test_a_folder_of_cases_in_both_forms(self):
        self.vital(range(120))
        rows = "".join(f"{n / RATE},{ABP[n]},{ECG[n]},{PPG[n]},{'' if n % 250 else 120}\n"
                       for n in range(2 * MINUTE))
        (self.folder / "0002.csv.gz").write_bytes(gzip.compress(
            f"Time,SNUADC/ART,SNUADC/ECG_II,SNUADC/PLETH,Solar8000/ART_SBP\n{rows}".encode()))
        (self.folder / "r.mat").unlink()
        found = self.evaluate(self.folder)
        self.assertRegex(found, "0001.vital.*0002.csv.gz")
        self.assertNotIn("not scored", found)


if __name__ == "__main__":
    unittest.main()
