"""The window of time: where it starts and ends, what it reads, and what lies outside it."""

import numpy as np
from support import flows, meshes, sources
from support.flows import SADDLE_TIMES, SADDLE_WINDOW
from support.harness import Case, create, execute, field, track
from vtkmodules.vtkCommonDataModel import vtkDataObject

NEAR_ORIGIN = {"SamplingBounds": [-0.05, 0.05] * 3, "Resolution": 2}


def pulsing_saddle(times, rates):
    """Its forward FTLE is the mean of the rate over the window."""
    rate_at = dict(zip(times, rates))
    return sources.flowing(
        meshes.image(meshes.CUBE, 2), lambda p, t: rate_at[t] * flows.SADDLE_RATES * p, times
    )


def saddle_snapshot(time):
    return meshes.sampled(meshes.image(meshes.CUBE, 4), flows.saddle, time)


class Window(Case):
    def test_forward_from_between_uneven_snapshots(self):
        output = field(sources.saddle(), 0.2, **SADDLE_WINDOW)
        self.assert_field(output, 0.39)
        self.assert_quiet(output)

    def test_backward_from_between_uneven_snapshots(self):
        output = field(sources.saddle(), 1.5, Direction="Backward", **SADDLE_WINDOW)
        self.assert_field(output, 0.2625)
        self.assert_quiet(output)

    def test_window_within_one_interval(self):
        output = field(sources.saddle(), 0.5, IntegrationTime=0.4, **NEAR_ORIGIN)
        self.assert_field(output, 0.34)

    def test_window_that_ends_on_the_last_snapshot_or_misses_it_by_rounding(self):
        for last in (0.7, np.nextafter(0.7, 0), np.nextafter(0.7, 1), float(np.float32(0.7))):
            for outside in ("Shorten", "Error"):
                with self.subTest(last=last, outside=outside):
                    source = pulsing_saddle([0, 0.3, last], [0.5] * 3)
                    output = field(
                        source, 0.1, IntegrationTime=0.6, OutsideTimeRange=outside, **NEAR_ORIGIN
                    )
                    self.assert_field(output, 0.5)
                    self.assert_quiet(output)

    def test_unix_seconds(self):
        epoch = 1.45e9
        times = [epoch + time for time in SADDLE_TIMES]
        path = sources.write_series(self.folder, lambda t: saddle_snapshot(t - epoch), times)
        output = field(sources.opened(path), epoch + 0.2, **SADDLE_WINDOW)
        self.assert_field(output, 0.39)
        self.assert_quiet(output)

    def test_file_numbers_as_times(self):
        source = sources.series(lambda number: saddle_snapshot(number / 10), range(21))
        output = field(source, 2, VelocityScale=0.1, **SADDLE_WINDOW | {"IntegrationTime": 15})
        self.assert_field(output, 0.039)
        self.assertEqual(output.report("VelocityScale"), 0.1)

    def test_input_without_times_is_steady(self):
        source = sources.steady(saddle_snapshot(1))
        for time, direction, expected in ((0, "Forward", 0.4), (-7, "Backward", 0.3)):
            output = field(source, time, Direction=direction, **SADDLE_WINDOW)
            self.assert_field(output, expected)
            self.assert_quiet(output)

    def test_each_snapshot_of_the_window_is_read_once(self):
        for direction, window in (("Forward", (9, 15)), ("Backward", (4, 10)), ("Both", (4, 15))):
            with self.subTest(direction):
                source = sources.flat_gyre()
                tracker = create("LCSRidgeTracker", source, IntegrationTime=5, Direction=direction)
                sources.reads(source).clear()
                self.assert_made(execute(tracker, 9.5))
                self.assertEqual(sorted(sources.reads(source)), [*range(window[0], window[1] + 1)])

    def test_output_carries_the_requested_time(self):
        for name in ("LCSRidgeTracker", "FTLEField"):
            proxy = create(name, sources.flat_gyre(), IntegrationTime=5, Resolution=32)
            execute(proxy, 2.25)
            information = proxy.GetClientSideObject().GetOutputDataObject(0).GetInformation()
            self.assertEqual(information.Get(vtkDataObject.DATA_TIME_STEP()), 2.25)

    def test_both_is_forward_and_backward_together(self):
        source = sources.flat_gyre()
        both = track(source, 10, IntegrationTime=8, Direction="Both")
        for index, (direction, sign) in enumerate((("Forward", 1), ("Backward", -1))):
            alone = track(source, 10, IntegrationTime=8, Direction=direction)
            self.assertEqual(set(alone["Direction"]), {sign})
            self.assertCountEqual(
                both.points[both["Direction"] == sign].tolist(), alone.points.tolist()
            )
            self.assertEqual(both.report("Threshold")[index], alone.report("Threshold")[0])
        self.assertEqual(list(both.report("IntegrationTime")), [8, 8])


class AutomaticChoices(Case):
    def test_integration_time_is_the_same_for_every_frame(self):
        source = sources.flat_gyre()
        times = [field(source, t, Resolution=8).report("IntegrationTime")[0] for t in (0, 3.5, 9)]
        np.testing.assert_allclose(times, times[0], rtol=1e-12)
        self.assertTrue(2 < times[0] <= 10)

    def test_integration_time_follows_the_speed_of_the_flow(self):
        mesh = meshes.image(sources.FLAT_GYRE_BOX, [32, 16, 0])
        source = sources.flowing(mesh, flows.double_gyre)
        slow, fast = (
            field(source, Resolution=8, VelocityScale=scale).report("IntegrationTime")[0]
            for scale in (1, 100)
        )
        self.assertAlmostEqual(slow / fast, 100, delta=20)

    def test_step_does_not_depend_on_resolution(self):
        source = sources.flat_gyre()
        coarse, fine = (field(source, IntegrationTime=4, Resolution=n) for n in (8, 100))
        self.assertEqual(coarse.report("StepSize"), fine.report("StepSize"))

    def test_step_size_is_the_longest_step(self):
        output = field(sources.saddle(), 0.2, StepSize=0.01, **SADDLE_WINDOW)
        steps = output.report("ParticleSteps").sum() / output.report("ParticlesAdvected")[0]
        self.assertTrue(150 <= steps <= 150 + len(SADDLE_TIMES), steps)

    def test_units_that_disagree_draw_a_warning(self):
        through = sources.flowing(
            meshes.image(meshes.CUBE, 4), lambda p, _: [1, 0, 0] + 0.1 * p, [0, 1, 2]
        )
        for scale in (1e3, 1e-5):
            with self.subTest(scale=scale):
                output = field(through, IntegrationTime=1, Resolution=4, VelocityScale=scale)
                self.assert_warned(output, "units", "Velocity Scale")


class OutsideTimeRange(Case):
    def test_shorten_warns_and_divides_by_the_time_there_is(self):
        output = field(sources.saddle(), 1.2, IntegrationTime=3, **NEAR_ORIGIN)
        self.assert_field(output, 0.52)
        self.assert_warned(output, 0.8)
        self.assertAlmostEqual(output.report("IntegrationTime")[0], 0.8)

    def test_error_names_both_ranges(self):
        output = field(sources.saddle(), 1.2, IntegrationTime=3, OutsideTimeRange="Error")
        self.assert_refused(output, 1.2, 4.2, 0, 2)

    def test_hold_freezes_the_end(self):
        options = {"IntegrationTime": 2, "OutsideTimeRange": "Hold", **NEAR_ORIGIN}
        self.assert_field(field(sources.saddle(), 1.2, **options), (0.52 * 0.8 + 0.6 * 1.2) / 2)
        backward = field(sources.saddle(), 1, Direction="Backward", **options)
        self.assert_field(backward, 0.75 * (0.3 + 0.2) / 2)

    def test_periodic(self):
        cases = {  # the rates at times 0 to 3, TimePeriod, and the cycle that they amount to
            "span and an interval": ([1, 3, 2, 6], 0, [0, 1, 2, 3], 4),
            "matching ends": ([1, 3, 5, 1], 0, [0, 1, 2], 3),
            "a longer gap": ([1, 3, 2, 6], 5.5, [0, 1, 2, 3], 5.5),
            "the last part": ([9, 3, 1, 3], 2, [1, 2], 2),
        }
        for name, (tenths, period, cycle, length) in cases.items():
            with self.subTest(name):
                rates = np.array(tenths) / 10
                output = field(
                    pulsing_saddle(range(4), rates),
                    2.5,
                    IntegrationTime=6.3,
                    OutsideTimeRange="Periodic",
                    TimePeriod=period,
                    **NEAR_ORIGIN,
                )
                window = 2.5 + 6.3 * (np.arange(10000) + 0.5) / 10000
                self.assert_field(
                    output, np.interp(window, cycle, rates[cycle], period=length).mean()
                )
                self.assert_quiet(output)

    def test_one_cycle_stored_from_200_to_1000_has_a_period_of_1000(self):
        rates = np.array([1, 1, 1, 1, 6]) * 2e-4
        source = pulsing_saddle([200, 400, 600, 800, 1000], rates)
        options = {"IntegrationTime": 3000, "OutsideTimeRange": "Periodic", **NEAR_ORIGIN}
        self.assert_field(field(source, 300, **options), rates.mean())
        self.assert_field(field(source, 300, Direction="Backward", **options), 0.75 * rates.mean())

    def test_no_time_left_names_a_start_that_has_a_whole_window(self):
        for direction, start, advice in (("Backward", 0, 7), ("Forward", 20, 13)):
            with self.subTest(direction):
                output = track(sources.flat_gyre(), start, IntegrationTime=7, Direction=direction)
                self.assertEqual(len(output), 0)
                self.assert_mentioned(output.errors + output.warnings, direction, advice)

    def test_both_gives_the_direction_that_has_time(self):
        output = track(sources.flat_gyre(), 0, IntegrationTime=7, Direction="Both")
        self.assert_warned(output, "backward", 7)
        self.assertEqual(set(output["Direction"]), {1})
        self.assertEqual(list(output.report("IntegrationTime")), [7, 0])


class BrokenSeries(Case):
    def test_array_absent_at_one_step(self):
        def snapshot(time):
            return meshes.image(meshes.CUBE, 4) if time == 1.1 else saddle_snapshot(time)

        source = sources.opened(sources.write_series(self.folder, snapshot, SADDLE_TIMES))
        self.assert_refused(field(source, 0.2, **SADDLE_WINDOW), 1.1, "velocity")

    def test_file_cut_short_and_then_mended(self):
        for kind, mesh in (("vti", lambda grid: grid), ("vtu", meshes.tetrahedra)):
            with self.subTest(kind):
                grid = mesh(meshes.image(meshes.CUBE, 4))
                path = sources.write_series(
                    self.folder / kind,
                    lambda t, g=grid: meshes.sampled(g, flows.saddle, t),
                    SADDLE_TIMES,
                )
                broken = path.with_name(f"3.{kind}")
                whole = broken.read_bytes()
                sources.cut_short(broken)
                proxy = create("FTLEField", sources.opened(path), **SADDLE_WINDOW)
                self.assert_refused(execute(proxy, 0.2), 1.1, "read|file")
                broken.write_bytes(whole)
                proxy.Resolution = 5
                self.assert_field(execute(proxy, 0.2), 0.39)

    def test_two_steps_with_one_time(self):
        source = sources.series(saddle_snapshot, [0, 0.4, 1.1, 1.1, 2])
        self.assert_refused(field(source, 0.2, **SADDLE_WINDOW), 1.1, "two|twice|same")


class ProgressAndAbort(Case):
    def watched(self, name, on_progress):
        proxy = create(name, sources.flat_gyre(), IntegrationTime=15, Resolution=400)
        algorithm = proxy.GetClientSideObject()
        return proxy, algorithm.AddObserver("ProgressEvent", lambda sender, _: on_progress(sender))

    def test_progress_rises_to_one(self):
        for name in ("LCSRidgeTracker", "FTLEField"):
            with self.subTest(name):
                seen = []
                proxy, _ = self.watched(name, lambda sender, s=seen: s.append(sender.GetProgress()))
                self.assert_made(execute(proxy))
                self.assertEqual(seen, sorted(seen))
                self.assertEqual(seen[-1], 1)
                self.assertGreaterEqual(len({value for value in seen if 0 < value < 1}), 3)

    def test_abort_gives_nothing_and_spoils_nothing(self):
        for name in ("LCSRidgeTracker", "FTLEField"):
            for share in (0.01, 0.4):
                with self.subTest(name, share=share):
                    proxy, observer = self.watched(
                        name,
                        lambda sender, s=share: sender.SetAbortExecute(sender.GetProgress() > s),
                    )
                    aborted = execute(proxy)
                    self.assertEqual((len(aborted), aborted.errors), (0, []))
                    proxy.GetClientSideObject().RemoveObserver(observer)
                    proxy.GetClientSideObject().SetAbortExecute(0)  # VTK leaves this to the caller
                    proxy.Threads = 1
                    fresh, _ = self.watched(name, lambda _: None)
                    self.assert_identical(execute(proxy), execute(fresh))
