"""Files of cuff readings, as apps and people write them."""
import unittest

from test_cli import RECORDING, Case, table

START = "--start=2026-03-04T10:00:00"
TYPED = "--cuff=60:122/78", "--cuff=120:131/80"
HEALTH = "HKQuantityTypeIdentifier"


class Readings(Case):
    def track(self, text, *words, name="cuff.csv", code=0):
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.run_program("track", RECORDING, "--ppg-only", "--readings", name, "-o", "-",
                                *words, code=code)

    def typed(self, *words):
        return self.run_program("track", RECORDING, "--ppg-only", "-o", "-", *words).stdout

    def assert_all_read(self, texts, *words):
        expected = self.typed(*TYPED)
        for text in texts:
            with self.subTest(text):
                self.assertTrue(self.track(text, *words).stdout == expected)


class Forms(Readings):
    def test_dates(self):
        forms = ('"Mar {d}, 2026",10:0{m} AM', "{d} March 2026,10:0{m}", "0{d}.03.2026,10:0{m}",
                 "0{d}/03/2026,10:0{m}:00", "3/{d}/26,10:0{m}\u202fam", "0{d}-Mar-26,10.0{m}",
                 "{d}. M\u00e4rz 2026,10:0{m}", "2026030{d},10:0{m}", "4608{s},10:0{m}",
                 "2026-03-0{d} 00:00:00,10:0{m}", "2026\u5e743\u6708{d}\u65e5,10:0{m}")
        self.assert_all_read(["Date,Time,SYS,DIA\n" + "".join(
            f"{form.format(d=d, m=m, s=d + 1)},{mmhg}\n" for d, m, mmhg in
            ((5, 1, "160,100"), (4, 2, "131,80"), (4, 1, "122,78"), (3, 1, "160,100")))
            for form in forms], START)

    def test_a_date_and_time_in_one_cell(self):
        forms = ("2026-03-04T10:0{}:00-05:00", "2026/03/04 10:0{}", "04.03.2026 - 10:0{}",
                 '"Wednesday, March 4, 2026 at 10:0{} a.m."', "Wed Mar 4 10:0{}:00 2026")
        self.assert_all_read([f"Measured,Time Zone,BP\n{form.format(1)},+1,122/78 mmHg\n"
                              f"{form.format(2)},+1,131/80 mmHg\n" for form in forms], START)

    def test_zones_count_when_both_have_one(self):
        self.assert_all_read(["time,sbp,dbp\n2026-03-04T09:01Z,122,78\n2026-03-04T09:02Z,131,80\n",
                              "date,sbp,dbp\n1772614860000,122,78\n1772614920000,131,80\n",
                              "time,sbp,dbp\n1772614860,122,78\n1772614920,131,80\n"],
                             START + "+01:00")

    def test_columns(self):
        self.assert_all_read([
            "Zeit;Systole;Diastole\n10:01;122 mmHg;78 mmHg\n10:02;131mmHg;80mmHg\n",
            "Year,Month,Day,Time,Sys,Dia\n2026,3,3,10:01,160,100\n2026,3,4,10:01,122,78\n"
            "2026,3,4,10:02,131,80\n",
            "Date,Time,Pulse,Sys,Dia\n2026-03-04,10:00,70,,\n2026-03-04,10:01,70,122,78\n"
            "2026-03-04,10:01,70,-,-\n2026-03-04,10:01,,Err,Err\n2026-03-04,10:02,70,131,80\n",
            "date,time_s,sbp,dbp\n2026-03-04,60,122,78\n2026-03-04,120,131,80\n",
            "Time (mm:ss),sbp,dbp\n1:00,122,78\n2:00,131,80\n"], START)

    def test_hours_with_a_letter(self):
        self.assert_all_read(["Heure;SYS;DIA\n10h01;122;78\n10 h 02;131;80\n",
                              "Date,SYS,DIA\n04/03/2026 10h01m00s,122,78\n"
                              "04/03/2026 10h02,131,80\n"], START)

    def test_rows_that_sum_up_are_passed_over(self):
        self.assert_all_read(["Date,Time,SYS,DIA\n2026-03-04,10:01,122,78\n"
                              "2026-03-04,10:02,131,80\nAverage,,126,79\nTotal,2\nMin,,122,78\n"
                              ",Max,131,80\n",
                              "time_s,sbp,dbp\n60,122,78\n120,131,80\n7-day average,126,79\n",
                              "sbp,dbp,time\n122,78,10:01\n131,80,10:02\n126,79,Average\n"
                              "122,78,Min\n131,80,Max\n",
                              "kind,time_s,sbp,dbp\nmean,60,122,78\none,120,131,80\n",
                              "Kind,Time,SYS,DIA\nAverage,10:01,122,78\nAverage,10:02,131,80\n"],
                             START)

    def test_a_weekday_is_never_ignored(self):
        for text in ("Time,SYS,DIA\nTue 10:01,160,100\nWed 10:01,122,78\nWed 10:02,131,80\n",
                     "Tag,Zeit,SYS,DIA\nDienstag,10:01,160,100\nMittwoch,10:01,122,78\n"
                     "Mittwoch,10:02,131,80\n"):
            self.assert_all_read([text], START)
            self.assertIn("more than one day", self.track(text, "--start=10:00:00", code=1).stderr)

    def test_a_weekday_does_not_stand_in_for_a_date(self):
        self.assert_all_read(["User,Time,SYS,DIA\nSam,10:01,122,78\nSam,10:02,131,80\n",
                              "Weekday,Year,Month,Day,Time,Sys,Dia\nWed,2026,2,25,10:01,160,100\n"
                              "Wed,2026,3,4,10:01,122,78\nWed,2026,3,4,10:02,131,80\n"], START)
        self.track("Weekday,Date,Time,Sys,Dia\nWed,Feb 25,10:01,160,100\n", START, code=1)

    def test_hours(self):
        self.assertEqual(self.track("Time (hours),sbp,dbp\n0.025,122,78\n").stdout,
                         self.typed("--cuff=90:122/78"))

    def test_apple_health(self):
        records = [(HEALTH + kind, f"2026-03-04 10:0{minute}:00 +0100", value)
                   for kind, minute, value in (
                       ("BloodPressureSystolic", 1, 122), ("BloodPressureSystolic", 2, 131),
                       ("HeartRate", 1, 70), ("BloodPressureDiastolic", 1, 78),
                       ("BloodPressureDiastolic", 2, 80))]
        self.assert_all_read(["type,creationDate,startDate,value\n" + "".join(
            "{},2026-03-09 08:00:00 +0100,{},{}\n".format(*row) for row in records)], START)
        xml = "<HealthData>\n" + 2 * "".join(
            ' <Record type="{}" unit="mmHg" startDate="{}" value="{}"/>\n'.format(*row)
            for row in records) + "</HealthData>\n"
        self.assertEqual(self.track(xml, START, name="export.xml").stdout, self.typed(*TYPED))

    def test_what_cannot_be_placed_is_refused_with_its_cause(self):
        for cause, rows, start in (
                ("day or the month first", ["03/04/2026,10:01", "04/03/2026,10:01"], START),
                ("others the month", ["13/03/2026,10:01", "03/14/2026,10:01"], START),
                ("line 2: 'Mar 4 10:01'", ["Mar 4,10:01"], START),
                ("line 2: 'Today 10:01'", ["Today,10:01"], START),
                ("line 3: '10:02'", ["2026-03-04,10:01", ",10:02"], START),
                ("with its date", ["2026-03-03,10:01", "2026-03-04,10:01"], "--start=10:00"),
                ("--start '04/03/2026", ["2026-03-04,10:01"], "--start=04/03/2026 10:00")):
            text = "Date,Time,Sys,Dia\n" + "".join(row + ",122,78\n" for row in rows)
            self.assertIn(cause, self.track(text, start, code=1).stderr)
        for name, day in (("Day", "Yesterday"), ("Tag", "3. Mrz"), ("Tag", "03.03.")):
            text = f"{name},Time,Sys,Dia\n{day},10:01,160,100\n"
            self.assertIn(f"line 2: '{day} 10:01'", self.track(text, START, code=1).stderr)
        self.assertIn("disagree", self.track("date,time_s,sbp,dbp\n2026-03-03,60,122,78\n", START,
                                             code=1).stderr)
        self.assertIn("unit of column",
                      self.track("Time (ticks),sbp,dbp\n9,122,78\n", code=1).stderr)


class Histories(Readings):
    OLD = "Date,Time,Sys,Dia\n2025-01-01,08:00,90,140\n2025-03-01,08:15,140,90\n"
    TODAY = "2026-03-04,10:01,122,78\n2026-03-04,10:02,131,80\n"
    LATER = "2026-03-06,21:40,112,70\n"

    def test_one_warning_counts_what_is_outside_the_recording(self):
        done = self.track(self.OLD + self.TODAY + self.LATER, START)
        self.assertEqual(done.stdout, self.typed(*TYPED))
        self.assertRegex(done.stderr, "2 readings are left out.*112/70 at 2026-03-06 21:40")
        self.assertIn("line 2: the cuff reading 90/140", done.stderr)

    def test_a_reading_of_the_day_before_gives_no_pressure(self):
        done = self.track('Date,Time,Sys,Dia\n"Mar 3, 2026",10:01 AM,160,100\n', START)
        self.assertFalse(any(row["sbp"] for row in table(done.stdout)))
        self.assertIn("Mar 3, 2026", done.stderr)

    def test_a_state_takes_the_last_week_at_its_age_and_nothing_later(self):
        done = self.track(self.OLD + "2026-03-04,09:50,150,95\n" + self.LATER, START, "--state=a")
        self.assertEqual(done.stdout, self.typed("--cuff=-600:150/95", "--state=b"))
        self.assertEqual((self.folder / "a").read_bytes(), (self.folder / "b").read_bytes())

    def test_a_history_given_again_counts_once_however_rough_the_time_off(self):
        history = self.OLD + "".join(f"2026-03-04,09:0{i},14{i},90\n" for i in range(6))
        history += self.TODAY
        for off in ("--off=55", "--off=51", "--off=480"):
            for state in "ab":
                (self.folder / state).unlink(missing_ok=True)
                self.track(history, START, "--state", state)
            again = self.track(history + "2026-03-04,10:58,126,81\n", "--start=2026-03-04T11:00",
                               "--state=a", off)
            self.assertEqual(again.stdout, self.typed("--cuff=-120:126/81", "--state=b", off))

    def test_fit_takes_a_history(self):
        beats = table(self.run_program("beats", RECORDING, "--signal", "abp", "-o", "-").stdout)
        rows = "".join(f"2026-03-04,10:0{t // 60}:{t % 60:02},{beat['sbp']},{beat['dbp']}\n"
                       for beat in beats[20::45] for t in [int(float(beat["time_s"]))])
        history = self.OLD + rows + self.LATER
        for name, text in (("a", "Date,Time,Sys,Dia\n" + rows), ("b", history)):
            (self.folder / "cuff.csv").write_text(text)
            self.run_program("fit", RECORDING, "--method=pat", "--readings=cuff.csv", START,
                             "-o", name)
        self.assertEqual((self.folder / "a").read_bytes(), (self.folder / "b").read_bytes())


class Recordings(Case):
    def test_a_recording_follows_its_dates_through_midnight(self):
        for before, after in (("31/03/2026", "01/04/2026"), ("03/04/2026", "03/05/2026"),
                              ("Mar 31 2026", "Apr 1 2026"), ("26-03-31", "26-04-01"),
                              ("Mar 31", "Apr 1"), ("Mon", "Tue")):
            (self.folder / "r.csv").write_text("time,ppg\n" + "".join(
                f"{before} 23:59:{n / 100:06.3f},{n % 70}\n" for n in range(5000, 6000)) + "".join(
                f"{after} 00:00:{n / 100:06.3f},{n % 70}\n" for n in range(1000)))
            self.assertIn("2000 samples at 100 Hz", self.run_program("info", "r.csv").stdout)


if __name__ == "__main__":
    unittest.main()
