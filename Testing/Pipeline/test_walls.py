"""Steps that suit the place, and walls that hold."""

import numpy as np
from support import flows, meshes, sources
from support.harness import Case, field

GYRE = {"IntegrationTime": 10, "Resolution": 40}


def on_cells(mesh, flow):
    return sources.steady(meshes.with_arrays(mesh, True, velocity=flow(meshes.centres(mesh), 0)))


class Steps(Case):
    def test_the_centre_of_a_small_fierce_vortex_stretches_nothing(self):
        mesh = meshes.image([-1, 1, -1, 1, 0, 0], [400, 400, 0])
        source = sources.flowing(mesh, flows.whirl(width=0.04, rate=20))
        centre = [-1e-5, 1e-5, -1e-5, 1e-5, 0, 0]
        found = field(source, IntegrationTime=2, SamplingBounds=centre, Resolution=2)
        self.assert_made(found)
        self.assertLess(np.abs(found["FTLE"]).max(), 0.01)

    def test_a_given_step_is_reported_though_it_is_cut_at_a_solid(self):
        def blocked(points, _):
            return np.where(points[:, :1] == 0.5, np.nan, [1.0, 0, 0])

        source = sources.flowing(meshes.image([0, 1, 0, 1, 0, 0], [32, 32, 0]), blocked)
        found = field(source, IntegrationTime=1, StepSize=0.25, Resolution=16)
        self.assertEqual(found.report("StepSize"), 0.25)
        upstream = found.valid & (found.points[:, 0] < 0.4)
        self.assertTrue(upstream.any())
        self.assertFalse(found["LeftDomain"][upstream].any())

    def test_thin_cells_do_not_shorten_the_automatic_window(self):
        x, y = np.linspace(0, 2, 65), np.linspace(0, 1, 33)
        layered = np.concatenate([[0], np.geomspace(1e-7, y[1], 60), y[2:]])

        def drifting(points, _):
            return flows.double_gyre(points, 0) + np.array([0, 0.001, 0])

        windows = [
            field(sources.flowing(meshes.rectilinear(x, rows, [0]), drifting), Resolution=8)
            for rows in (y, layered)
        ]
        np.testing.assert_allclose(*(each.report("IntegrationTime") for each in windows), rtol=0.2)


class ClosedBoundaries(Case):
    def test_cell_data_leaks_with_a_warning_until_they_are_set(self):
        mesh = meshes.image(sources.FLAT_GYRE_BOX, [64, 32, 0])
        source = on_cells(mesh, flows.double_gyre)
        self.assert_warned(field(source, **GYRE), "Closed Boundaries")

        closed = field(source, ClosedBoundaries=1, **GYRE)
        self.assert_quiet(closed)
        self.assertFalse(closed["LeftDomain"].any())
        at_nodes = field(sources.flowing(mesh, flows.double_gyre), **GYRE)
        self.assertLess(np.median(np.abs(closed["FTLE"] - at_nodes["FTLE"])), 0.002)

    def test_an_outlet_is_no_leak(self):
        def channel(points, _):
            return np.outer(4 * points[:, 1] * (1 - points[:, 1]), [1, 0, 0])

        source = on_cells(meshes.image(sources.FLAT_GYRE_BOX, [64, 32, 0]), channel)
        found = field(source, IntegrationTime=0.5, Resolution=40)
        self.assertTrue(found["LeftDomain"].any())
        self.assert_quiet(found)


class Baffles(Case):
    def counterflow(self, mesh_of, has_cell_data=False):
        sides = []
        for low, speed in ((-1, 1.0), (0, -1.0)):
            mesh = mesh_of(meshes.image([-4, 4, low, low + 1, 0, 1], [16, 4, 2]))
            count = mesh.GetNumberOfCells() if has_cell_data else mesh.GetNumberOfPoints()
            velocity = np.tile([speed, 0, 0], (count, 1))
            sides.append(meshes.with_arrays(mesh, has_cell_data, velocity=velocity))
        return sources.steady(meshes.multiblock(sides))

    def beside_it(self, source, **properties):
        """In the cells that touch it, but with no difference taken across it."""
        bounds = [-0.1, 0.1, 0.07, 0.27, 0.4, 0.6]
        return field(source, IntegrationTime=2, SamplingBounds=bounds, Resolution=4, **properties)

    def test_counterflow_is_warned_of(self):
        for mesh_of in (lambda image: image, meshes.tetrahedra):
            self.assert_warned(self.beside_it(self.counterflow(mesh_of)), "Keep Baffles")

    def test_counterflow_stretches_nothing_if_they_are_kept(self):
        for mesh_of in (lambda image: image, meshes.tetrahedra):
            for has_cell_data in (False, True):
                kept = self.beside_it(self.counterflow(mesh_of, has_cell_data), KeepBaffles=1)
                self.assert_quiet(kept)
                np.testing.assert_allclose(kept["FTLE"], 0, atol=1e-4)


class ReadingAhead(Case):
    """On a large mesh of cells, a snapshot is prepared while the next is read."""

    def series(self, spoil=lambda time, velocity: velocity):
        mesh = meshes.tetrahedra(meshes.image(meshes.CUBE, 21))
        points = meshes.positions(mesh)
        return sources.series(
            lambda time: meshes.with_arrays(mesh, velocity=spoil(time, flows.saddle(points, time))),
            flows.SADDLE_TIMES,
        )

    def test_it_changes_nothing_and_reads_nothing_twice(self):
        one, two = self.series(), self.series()
        self.assert_identical(
            field(one, Threads=1, **flows.SADDLE_WINDOW),
            field(two, Threads=2, **flows.SADDLE_WINDOW),
        )
        later = [time for time in sources.reads(two) if time > 0]
        self.assertEqual(later, [0.25, 0.4, 1.1, 1.65])

    def test_an_error_names_the_snapshot_that_has_it(self):
        for spoiled in (lambda velocity: velocity * np.nan, lambda velocity: velocity[:, 0]):
            source = self.series(lambda time, u, spoiled=spoiled: spoiled(u) if time == 1.1 else u)
            chosen = {"Velocity": ["POINTS", "velocity"], "Threads": 2}
            self.assert_refused(field(source, **chosen, **flows.SADDLE_WINDOW), 1.1)
