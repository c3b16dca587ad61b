"""The filters among ParaView's own, before and after them."""

import numpy as np
from paraview import simple
from support import flows, meshes, sources
from support.harness import Case, Output, create, execute, field, run
from test_surfaces import CENTRE, HALF, RADIUS, shell, stored
from test_time import NEAR_ORIGIN, saddle_snapshot
from vtkmodules import vtkCommonDataModel as model

WINDOW = {"IntegrationTime": 8, "Resolution": 32}


def solid_gyre():
    return sources.flowing(
        meshes.image(sources.GYRE_BOX, [32, 16, 8]), flows.twisted_gyre, range(21)
    )


class StockFilters(Case):
    AREA = 4 * np.pi * RADIUS**2

    def setUp(self):
        super().setUp()
        self.sphere = create("ScalarRidges", stored(shell), Resolution=48, **HALF)

    def integral(self, source, name):
        data = execute(source).data
        return (data.GetCellData().GetArray(name) or data.GetPointData().GetArray(name)).GetTuple1(
            0
        )

    def test_integrate_variables(self):
        area = self.integral(simple.IntegrateVariables(Input=self.sphere), "Area")
        self.assertAlmostEqual(area / self.AREA, 1, delta=0.015)

    def test_surface_flow_obeys_the_divergence_theorem(self):
        spreading = simple.Calculator(
            Input=self.sphere, ResultArrayName="spread", Function="coords"
        )
        flow = simple.SurfaceFlow(Input=spreading, SelectInputVectors=["POINTS", "spread"])
        self.assertAlmostEqual(
            abs(self.integral(flow, "Surface Flow")) / (self.AREA * RADIUS), 1, delta=0.025
        )

    def test_clip(self):
        half = simple.Clip(Input=self.sphere)
        half.ClipType.Origin = list(CENTRE)
        area = self.integral(simple.IntegrateVariables(Input=half), "Area")
        self.assertAlmostEqual(area / self.AREA, 0.5, delta=0.01)

    def test_connectivity_agrees_with_region_id(self):
        mesh = meshes.image(sources.GYRE_BOX, [32, 16, 8])
        tracker = create(
            "LCSRidgeTracker",
            sources.flowing(mesh, flows.twisted_gyre, range(21)),
            IntegrationTime=10,
            Direction="Both",
            Resolution=48,
        )
        ours = simple.Calculator(Input=tracker, ResultArrayName="ours", Function="RegionId")
        stock = execute(simple.Connectivity(Input=ours), 10)
        pairs = set(zip(stock["ours"], stock["RegionId"]))
        self.assertGreater(len(pairs), 1)
        self.assertEqual(len(pairs), len(set(stock["ours"])))
        self.assertEqual(len(pairs), len(set(stock["RegionId"])))

    def test_stl_is_watertight(self):
        path = self.folder / "sphere.stl"
        simple.SaveData(str(path), self.sphere)
        mesh = execute(sources.opened(path)).data
        self.assertEqual(mesh.GetCellType(0), model.VTK_TRIANGLE)
        self.assertEqual(mesh.GetNumberOfPoints() - mesh.GetNumberOfCells() // 2, 2)  # Euler's


class Conversions(Case):
    """ParaView makes components, and cell data of point data, for the filter that asks."""

    def test_after_each_filter(self):
        gyre = solid_gyre()
        dense = create("FTLEField", gyre, **WINDOW)
        ridges = create("ScalarRidges", dense, Resolution=32)
        for source in (create("LCSRidgeTracker", gyre, **WINDOW), dense, ridges):
            whole = execute(source).data.GetNumberOfCells()
            self.assertGreater(whole, 0)
            arrays = [["CELLS", "FTLE"]] + [["POINTS", "Normals_X"]] * (source is not dense)
            for array in arrays:
                with self.subTest(source.GetXMLName(), array=array):
                    kept = simple.Threshold(
                        Input=source, Scalars=array, LowerThreshold=-2, UpperThreshold=2
                    )
                    self.assertEqual(execute(kept).data.GetNumberOfCells(), whole)

    def test_none_before_us_so_that_blocks_of_cell_data_have_no_seams(self):
        def on_cells(mesh):
            velocity = flows.twisted_gyre(meshes.centres(mesh), 0)
            return meshes.with_arrays(mesh, on_cells=True, velocity=velocity)

        blocks = model.vtkMultiBlockDataSet()
        for index, slab in enumerate(meshes.slabs(sources.GYRE_BOX, [16, 8, 4], 2)):
            blocks.SetBlock(index, on_cells(slab))
        as_points, as_cells = (
            field(sources.steady(blocks), Velocity=[place, "velocity"], **WINDOW)
            for place in ("POINTS", "CELLS")
        )
        self.assert_identical(as_points, as_cells)


class TimeUpstream(Case):
    def test_force_time_makes_the_flow_steady(self):
        """The saddle stretches at the rate 0.2 (1 + t)."""
        listed = sources.saddle()
        for source in (listed, simple.TemporalInterpolator(Input=listed)):
            frozen = simple.ForceTime(Input=source, ForcedTime=1.1, IgnorePipelineTime=1)
            for time in (0, 1.65):
                output = field(frozen, time, **flows.SADDLE_WINDOW)
                self.assert_field(output, 0.42)
                self.assert_quiet(output)

    def test_reader_whose_steps_all_have_one_time_is_not_taken_for_steady(self):
        source = sources.series(saddle_snapshot, [1, 1, 1])
        self.assert_refused(field(source, 1, **flows.SADDLE_WINDOW), "same time twice")

    def test_shifted_and_cached_times(self):
        shifted = simple.TemporalShiftScale(Input=sources.saddle(), PostShift=8)
        for source in (shifted, simple.TemporalCache(Input=shifted)):
            self.assert_field(field(source, 8.2, **flows.SADDLE_WINDOW), 0.39)

    def test_scaled_times_that_do_not_round_back_get_their_own_steps(self):
        """The rate alternates, so any step taken for its neighbour changes the mean."""

        def snapshot(number):
            rate = 0.1 + 0.4 * (number % 2)
            return meshes.sampled(
                meshes.image(meshes.CUBE, 2), lambda p, _: rate * flows.SADDLE_RATES * p
            )

        index = sources.write_series(self.folder, snapshot, range(51))
        files = [str(index.with_name(f"{number}.vti")) for number in range(51)]
        for reader in (sources.opened(index), simple.XMLImageDataReader(FileName=files)):
            for scale, shift in ((0.1, 0), (0.07, 3.3), (0.1, 1.45e9)):
                with self.subTest(reader.GetXMLName(), scale=scale, shift=shift):
                    scaled = simple.TemporalShiftScale(Input=reader, Scale=scale, PostShift=shift)
                    output = field(scaled, shift, IntegrationTime=50 * scale, **NEAR_ORIGIN)
                    self.assert_field(output, 0.3)

    def test_in_situ_source_that_holds_only_its_last_step(self):
        producer = simple.PVTrivialProducer(WholeExtent=[0, 4] * 3)
        for time in range(4):
            producer.GetClientSideObject().SetOutput(saddle_snapshot(time), time)
        for source in (producer, simple.Calculator(Input=producer, Function="1")):
            for name in ("LCSRidgeTracker", "FTLEField"):
                for time, direction in ((0, "Forward"), (3, "Backward")):
                    output = run(name, source, time, IntegrationTime=1, Direction=direction)
                    self.assert_refused(output, "not of the time asked for", 3)

    def test_files_that_all_carry_one_time_of_their_own_are_still_a_series(self):
        source = sources.saddle()
        source.GetClientSideObject().GetInputAlgorithm().stamp = 2.0
        self.assert_field(field(source, 0.2, **flows.SADDLE_WINDOW), 0.39)

    def test_velocity_sampled_on_the_ridges_is_that_of_their_time(self):
        gyre = sources.flat_gyre()
        tracker = create("LCSRidgeTracker", gyre, IntegrationTime=8, Resolution=64)
        sampled = simple.ResampleWithDataset(SourceDataArrays=gyre, DestinationMesh=tracker)
        for time in (2, 3, 11, 3):
            output = execute(sampled, time)
            self.assert_made(output)
            np.testing.assert_allclose(
                output["velocity"], flows.double_gyre(output.points, time), atol=0.002
            )


class Pieces(Case):
    def test_pieces_asked_for_in_turn_have_each_cell_once(self):
        gyre = solid_gyre()
        for proxy in (
            create("LCSRidgeTracker", gyre, Direction="Both", **WINDOW),
            create("LCSRidgeTracker", sources.flat_gyre(), IntegrationTime=8),
            create("ScalarRidges", stored(shell), Resolution=24, **HALF),
        ):
            whole, algorithm, pieces = execute(proxy, 10), proxy.GetClientSideObject(), []
            for piece in (2, 0, 3, 1):
                algorithm.UpdateTimeStep(10, piece, 4, 0)
                pieces.append(Output(algorithm.GetOutputDataObject(0)))
                self.assertEqual(set(pieces[-1].arrays()), set(whole.arrays()))
            corners = np.concatenate([piece.corners for piece in pieces if len(piece)])
            self.assertEqual(sorted(corners.tolist()), sorted(whole.corners.tolist()))

    def test_pieces_of_the_field_agree_with_the_whole(self):
        dense = create("FTLEField", solid_gyre(), **WINDOW)
        whole, algorithm, seen = execute(dense), dense.GetClientSideObject(), {}
        for piece in range(4):
            algorithm.UpdateTimeStep(0, piece, 4, 0)
            output = Output(algorithm.GetOutputDataObject(0))
            self.assertLess(len(output), len(whole) / 3)
            seen |= dict(zip(map(tuple, output.points), output["FTLE"]))
        self.assertEqual(seen, dict(zip(map(tuple, whole.points), whole["FTLE"])))


class ShrinkingInput(Case):
    def test_an_extent_may_shrink_after_runs_that_did_not_read_all_they_asked_for(self):
        for name in ("LCSRidgeTracker", "FTLEField", "VortexBoundaries"):
            with self.subTest(name):
                flow = simple.AnalyticFlow(Flow="Double Gyre", Resolution=32)
                copy = simple.Calculator(Input=flow, Function="1")
                proxy = create(name, copy, IntegrationTime=8, Resolution=64)
                for proxy.IntegrationTime in (8, 9, 7):
                    self.assert_made(execute(proxy))
                flow.Resolution = 24
                fresh = simple.AnalyticFlow(Flow="Double Gyre", Resolution=24)
                expected = run(name, fresh, IntegrationTime=7, Resolution=64)
                self.assert_identical(execute(proxy), expected)
