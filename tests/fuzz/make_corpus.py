"""Writes the inputs that fuzzing starts from. The tests check that each of them can be read."""
import struct
import zlib
from pathlib import Path

CORPUS = Path(__file__).parent / "corpus"


def rows(heading: str, pattern: str, count: int = 24) -> str:
    return heading + "".join(
        pattern.format(n=n, ms=8 * (n + 5 * (n > 15)), packet=n // 4 * 32, x=n * 7 % 23)
        for n in range(count))


def tables() -> dict[str, bytes]:
    samples = ",".join(str(n * 7 % 23) for n in range(40))
    texts = {
        "plain": rows("time_s,ECG,PPG\n", "0.{ms:03},{x}.5,-{n}e1\n"),
        "semicolons": rows("\ufeffLog\r\nSampling rate: 125 Hz\r\necg;abp\r\nmV;kPa\r\n",
                           "1.0{x:02},5;{n},25\r\n"),
        "dates": rows("date,ir,note\n", '2026-01-02T23:59:59.{ms:03}+01:00,{x},"a\nb"\n'),
        "clock": rows("n|clock|pleth\r", "{n}|[11:59:59_{ms} PM]|#N/A\r") + "24|",
        "packets": rows("# t_ms ecg ppg\n", "{packet}  {x} nan\n", 40),
        "slower": rows("sample,ii,red\n", "{n}0,{x},{n}\n{n}5,{x},\n"),
        "across": f"ecg,{samples}\nppg,{samples}\n",
        "stamped": rows("3,1\n", "10:00:00.{ms:03} -> {x},{n}\n") + "!\nNo finger\n",
        "labelled": rows("", "ecg:{x} IR[{n}]\n"),
        "repeated": rows("", "ecg:{x} v:{n} ecg:9\n"),
        "days": rows("day,time,ppg\n", "Monday,10:00:00.{ms:03},{x}\n"),
        "phrases": rows("", "IR={x}, BPM=72, Avg BPM={n}\n"),
        "logged": rows("I (3) boot: on\n", "\x1b[0;32mI ({ms}) app: {x},{n}\x1b[0m\n"),
        "blocks": 2 * rows("Interval=\t0.008 s\nChannelTitle=\tBP\n", "0.{ms:03}\t{x}\n"),
        "biopac": rows("r\n8 msec/sample\n1 channels\nECG\nmV\nsec\tCH1\n\t24\n", "{n}\t{x}\n"),
        "labchart": rows("Interval=\t0,008 s\nChannelTitle=\tBP\nRange=\t2 V\n",
                         "0,{ms:03}\t{x}\n"),
        "opensignals": rows('# OpenSignals\n# {"a": {"sampling rate": 100, "column": ["nSeq", '
                            '"A1"], "label": ["A1"], "sensor": ["ECG"]}}\n', "{n}\t{x}\n"),
        "empatica": rows("1767348000.0\n64.0\n", "{x}.5\n"),
        "watch": rows("a,\nb,\nc,\nRate,512 hertz\nLead,I\nUnit,\u00b5V\n", "{x},{n}\n"),
        "shimmer": rows("S\tS\nTimestamp\tPPG\nCAL\tCAL\nms\tmV\n", "{ms}\t{x}\n"),
        "biosppy": rows("# Sampling Rate (Hz):= 100\n# Labels:= ECG\n", "{x}\n"),
        "clocks": "t_ms,ecg,t_ms,ppg\n" + "".join(f"{4 * n},{n},{9 * n},1\n" for n in range(40)),
        "readings": "Diastolic,time (min),SYS\n80,1,120\n78,2.5,118\n",
    }
    return {name: text.encode() for name, text in texts.items()} | {
        "utf16": rows("t_ms\tII\n", "{ms}\t\u2212{x}\n").encode("utf-16")}


def crc(data: bytes, polynomial: int, bits: int) -> bytes:
    value = 0
    for byte in data:
        value ^= byte << bits - 8
        for _ in range(8):
            value = (value << 1 ^ polynomial * (value >> bits - 1)) % (1 << bits)
    return value.to_bytes(bits // 8, "big")


def flac(left: range, right: range) -> bytes:
    """One frame of two 16-bit channels, stored verbatim."""
    count = len(left)
    info = struct.pack(">HH6xQ16x", count, count, 96000 << 44 | 1 << 41 | 15 << 36 | count)
    frame = bytes([0xFF, 0xF8, 0x60, 0x18, 0, count - 1])
    frame += crc(frame, 0x07, 8)
    frame += b"".join(struct.pack(f">B{count}h", 2, *channel) for channel in (left, right))
    return b"fLaC\x80\0\0\x22" + info + frame + crc(frame, 0x8005, 16)


def records() -> dict[str, bytes]:
    data = bytes(n * 37 % 256 for n in range(96))
    notes = struct.pack("<4H2s5H", 1 << 10 | 5, 60 << 10 | 1, 62 << 10, 63 << 10 | 2, b"(N",
                        59 << 10, 1, 0, 5 << 10, 0)
    files = {
        "mixed": [b"r 3 62.5/125(0) 12 1:2:3 0/0/0\na.dat 212x4 20(-3)/mV 12 0 1 7 0 II\n"
                  b"a.dat 212:2 0\nb.dat 16x2+4 1e2/kPa 16 5 0 0 0 ABP", data, data, b"", b"", b"",
                  notes],
        "unstated": [b"# note\nr 3\na.dat 8 200 8 0 9\nb.dat 310\n~ 0", data, data[:94]],
        "fixed": [b"r/3 1 125 50\ns 20\n~ 10\nt 20", data, data, b"s 1 125 20\na.dat 311",
                  b"t 1 125 20\nb.dat 24"],
        "layout": [b"r/4 2 125\ns 0\nt 20\nv 5\nu 10", data, data,
                   b"s 2 125 0\n~ 0 1 8 0 0 0 0 II\n~ 0x2 1/NU 8 0 0 0 0 PLETH",
                   b"t 1 125 20\na.dat 80 1 8 0 0 0 0 II",
                   b"u 1 125 10\nb.dat 61x2 1/NU 8 0 0 0 0 PLETH"],
        "flac": [b"r 2 125\na.dat 516x2+2 1\na.dat 516x2+2 1",
                 flac(range(16), range(-100, -116, -1))],
    }
    return {name: b"\n====\n".join(parts) for name, parts in files.items()}


def binaries() -> dict[str, bytes]:
    fields = [(16, "ECG", "EDF Annotations"), (80, "", ""), (8, "mV", ""), (8, -1, -1), (8, 1, 1),
              (8, -99, -32768), (8, 99, 32767), (80, "", ""), (8, 25, 4), (32, "", "")]
    edf = f"{'0':168}02.01.2610.00.00{'768':8}{'EDF+D':44}{'2':8}{'1':8}{'2':4}" + "".join(
        f"{value:<{width}}" for width, *values in fields for value in values)
    notes = (b"+0\x14\x14\0\0\0\0", b"+2.5\x14\x14\0\0")

    packets = [(9, struct.pack("<II1sI", 1, 1, b"D", 0))]
    for track, (kind, rate) in enumerate(((5, 125), (3, 62.5))):
        packets.append((0, struct.pack("<HBBI3sI12xfddBI", track, 1, kind, 3, b"ART", 0, rate, 2, 1,
                                       0, 1)))
        packets += [(1, struct.pack("<HdHI", 10, time, track, 8) + bytes(range(16)))
                    for time in (0, 0.07, 1)]
    vital = b"VITA" + struct.pack("<IH10x", 3, 10) + b"".join(
        struct.pack("<BI", kind, len(data)) + data for kind, data in packets)

    return {"edf": edf.encode() + b"".join(bytes(range(50)) + note for note in notes),
            "vital": vital} | mat_files()


def mat_files() -> dict[str, bytes]:
    def element(kind: int, data: bytes) -> bytes:
        tag = struct.pack("<HH" if 0 < len(data) <= 4 else "<II", kind, len(data))
        return tag + data + bytes(-(len(tag) + len(data)) % 8)

    def array(kind: int, name: bytes, rows: int, columns: int, *parts: bytes) -> bytes:
        return element(14, b"".join((element(6, struct.pack("<II", kind, 0)),
                                     element(5, struct.pack("<II", rows, columns)),
                                     element(1, name), *parts)))

    def matrix(name: bytes, rows: int, values: range) -> bytes:
        numbers = element(9, struct.pack(f"<{len(values)}d", *values))
        return array(6, name, rows, len(values) // rows, numbers)

    header = b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM"
    rate = matrix(b"fs", 1, range(125, 126))
    labels = array(1, b"", 1, 2, *(array(4, b"", 1, 3, element(16, n)) for n in (b"ECG", b"PPG")))
    record = array(2, b"r", 1, 1, element(5, struct.pack("<I", 8)),
                   element(1, b"sig\0\0\0\0\0labels\0\0"), matrix(b"", 2, range(64)), labels)
    packed = zlib.compress(record, 0)
    cells = array(1, b"Part_1", 1, 1, matrix(b"", 3, range(96)))
    segment = (matrix(b"", 1, range(32)), array(4, b"", 1, 2, element(16, b"p1")))
    person = array(2, b"Subj_Wins", 1, 2, element(5, struct.pack("<I", 10)),
                   element(1, b"PPG_Raw\0\0\0SubjectID\0"), *segment, *segment)
    signals = element(14, element(6, struct.pack("<II", 9, 0)) + element(
        5, struct.pack("<3I", 2, 3, 32)) + element(1, b"") + element(2, bytes(range(192))))
    subset = array(2, b"Subset", 1, 1, element(5, struct.pack("<I", 8)),
                   element(1, b"Signals\0Subject\0"), signals,
                   array(1, b"", 2, 1, segment[1], segment[1]))
    return {"uci": header + cells, "person": header + person, "subset": header + subset,
            "mat": header + matrix(b"sig", 2, range(64)) + rate, "struct": header + record + rate,
            "compressed": header + struct.pack("<II", 15, len(packed)) + packed + rate}


def changes() -> dict[str, bytes]:
    """For several Monitors, a harmless change to a parameter far into the image."""
    return {f"monitor{n:02}": struct.pack("<BIi", n, 4001 << 8, 1) for n in range(2, 18, 3)} | {
        "untouched": bytes([0])}


if __name__ == "__main__":
    for target, seeds in (("csv", tables()), ("wfdb", records()), ("binary", binaries()),
                          ("model", changes())):
        (CORPUS / target).mkdir(parents=True, exist_ok=True)
        for name, content in seeds.items():
            (CORPUS / target / name).write_bytes(content)
