"""Land, solids and dropouts."""

import numpy as np
from support import flows, meshes, sources
from support.harness import Case, field, track
from vtkmodules import vtkCommonDataModel as model

GRID = meshes.image(sources.FLAT_GYRE_BOX, [64, 32, 0])
POINTS = meshes.positions(GRID)
WINDOW = {"IntegrationTime": 8, "Resolution": 100}


def from_island(points):
    return np.hypot(points[:, 0] - 1.3, points[:, 1] - 0.45)


LAND = from_island(POINTS) < 0.2


def gyre_with(missing, fill, mesh=GRID, **arrays):
    def snapshot(time):
        velocity = flows.double_gyre(POINTS, time)
        velocity[missing, :2] = fill
        return meshes.with_arrays(mesh, velocity=velocity, **arrays)

    return sources.series(snapshot, range(9))


class Land(Case):
    def test_every_way_to_mark_it_gives_one_answer(self):
        hidden = (LAND * model.vtkDataSetAttributes.HIDDENPOINT).astype("u1")
        by_nan = track(gyre_with(LAND, np.nan), **WINDOW)
        self.assertGreater(from_island(by_nan.points).min(), 0.19)
        for name, source, properties in (
            ("infinity", gyre_with(LAND, np.inf), {}),
            ("NetCDF's fill", gyre_with(LAND, 9.97e36), {}),
            ("-9999", gyre_with(LAND, -9999), {"MaximumSpeed": 5}),
            ("blanked", gyre_with(LAND, 0.7, vtkGhostType=hidden), {}),
            (
                "solid fraction",
                gyre_with(LAND, 0.7, solid=0.9 * LAND),
                {"MaskArray": ["POINTS", "solid"], "ValidRange": [0, 0.5]},
            ),
        ):
            with self.subTest(name):
                self.assert_identical(track(source, **WINDOW | properties), by_nan)

    def test_no_node_has_a_value_in_a_cell_that_touches_it(self):
        for mesh in (GRID, meshes.unstructured(GRID, model.VTK_QUAD)):
            output = field(gyre_with(LAND, np.nan, mesh), **WINDOW)
            to_land = np.abs(output.points[:, None] - POINTS[LAND]).max(axis=2).min(axis=1)
            self.assertFalse(output.valid[to_land < 0.99 / 32].any())
            self.assertTrue(output.valid[to_land > 1.01 / 32].all())
            self.assertTrue(np.isfinite(output["FTLE"]).all())
            self.assertFalse(output["LeftDomain"].any())

    def test_blanked_cells_hold_no_values(self):
        hidden = (from_island(meshes.centres(GRID)) < 0.2) * model.vtkDataSetAttributes.HIDDENCELL
        for mesh in (
            GRID,
            meshes.moved(GRID, lambda p: p),
            meshes.unstructured(GRID, model.VTK_QUAD),
        ):
            with self.subTest(mesh.GetClassName()):
                blanked = meshes.with_arrays(mesh, on_cells=True, vtkGhostType=hidden.astype("u1"))
                output = field(sources.flowing(blanked, flows.double_gyre), **WINDOW)
                self.assertFalse(output.valid[from_island(output.points) < 0.17].any())
                self.assertTrue(output.valid[from_island(output.points) > 0.26].all())

    def test_undeclared_fill_is_named_and_does_not_set_the_step(self):
        declared = field(gyre_with(LAND, np.nan), **WINDOW)
        for fill in (-9999, -10.00122):
            with self.subTest(fill):
                output = field(gyre_with(LAND, fill), **WINDOW)
                self.assert_warned(output, fill, "Maximum Speed")
                self.assertGreater(output.report("StepSize"), declared.report("StepSize") / 2)

    def test_maximum_speed_applies_before_scaling(self):
        output = field(gyre_with(LAND, -9), MaximumSpeed=1, VelocityScale=10, IntegrationTime=0.5)
        self.assertTrue(output.valid[from_island(output.points) > 0.26].all())
        self.assertFalse(output.valid[from_island(output.points) < 0.19].any())

    def test_search_costs_next_to_nothing_there(self):
        open_water, mostly_land = (
            field(gyre_with(POINTS[:, 0] > coast, np.nan), **WINDOW).report("ParticleSteps").sum()
            for coast in (3, 0.2)
        )
        self.assertLess(mostly_land, 0.15 * open_water)

    def test_nothing_but_land(self):
        output = track(gyre_with(POINTS[:, 0] < 3, np.nan), **WINDOW)
        self.assertEqual(len(output), 0)
        self.assert_mentioned(output.errors + output.warnings, "missing")

    def test_mask_that_is_not_there(self):
        output = track(gyre_with(LAND, 0), MaskArray=["POINTS", "flags"], **WINDOW)
        self.assert_refused(output, "flags")


class Dropouts(Case):
    @staticmethod
    def flagged(mesh, dropped):
        def snapshot(time):
            lost = dropped(time)
            velocity = np.where(lost[:, None], 0, flows.double_gyre(POINTS, time))
            return meshes.with_arrays(mesh, velocity=velocity, flag=np.where(lost, -1, 1))

        return sources.series(snapshot, range(9))

    def test_filled_dropouts_leave_no_ring_of_ridge(self):
        """With a short window, dropouts stretch more than the flow does."""
        window = {"IntegrationTime": 4, "Resolution": 200, "Surface": "Smooth"}

        mask = {"MaskArray": ["POINTS", "flag"], "ValidRange": [1, 1], "FillGaps": 6}

        def scattered(time):
            return np.random.default_rng(int(time) // 3).random(len(POINTS)) < 0.03

        for mesh in (GRID, meshes.unstructured(GRID, model.VTK_QUAD)):
            with self.subTest(mesh.GetClassName()):
                clean = track(sources.flowing(mesh, flows.double_gyre, range(9)), **window)
                same = {"ThresholdMode": "Absolute", "Threshold": clean.report("Threshold")[0]}

                def stray_share(output, clean=clean):
                    gaps = np.linalg.norm(output.points[:, None] - clean.points, axis=2).min(axis=1)
                    return np.mean(gaps > 0.04)

                source = self.flagged(mesh, scattered)
                self.assertGreater(stray_share(track(source, **window | same)), 0.1)
                self.assertLess(stray_share(track(source, **window | same | mask)), 0.02)

    def test_bodies_are_not_filled(self):
        hole = np.hypot(*(POINTS[:, :2] - 0.5).T) < 0.01
        output = field(gyre_with(LAND | hole, np.nan), FillGaps=4, **WINDOW)
        self.assertFalse(output.valid[from_island(output.points) < 0.19].any())
        self.assertTrue(output.valid[from_island(output.points) > 0.26].all())
