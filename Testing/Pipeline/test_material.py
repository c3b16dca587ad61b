"""Material Surface, against shapes that are known."""

import numpy as np
from paraview import simple
from scipy.integrate import quad
from scipy.linalg import expm
from support import flows, meshes, sources
from support.harness import Case, create, execute, run
from support.meshes import CUBE
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import vtk_to_numpy


def carry(source, seeds, time, **properties):
    return run("MaterialSurface", source, time, Seeds=sources.steady(seeds), **properties)


def twisting(points, _):
    """Each level turns about the z axis at a rate of z. Any lattice holds it exactly."""
    return np.cross([0, 0, 1], points) * points[:, [2]]


def sheet():
    """A rectangle of the plane y = 0, with its own coordinates as an array."""
    flat = meshes.moved(meshes.image([-0.6, 0.6, 0, 1, 0, 0], [2, 2, 0]), lambda p: p[:, [0, 2, 1]])
    mesh = meshes.unstructured(flat, model.VTK_QUAD, model.vtkPolyData)
    return meshes.with_arrays(mesh, Start=meshes.positions(mesh))


def longest_edge(output):
    corners = output.corners
    return np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max()


def enclosed_area(output):
    return np.cross(*output.corners[..., :2].transpose(1, 0, 2)).sum() / 2


class ClosedForms(Case):
    def test_sheet_becomes_a_helicoid(self):
        grid = meshes.image(CUBE, 8)
        area = quad(lambda r: np.hypot(1, 5 * r), -0.6, 0.6)[0]
        for mesh in (grid, meshes.unstructured(grid, model.VTK_HEXAHEDRON)):
            for time in (5, -5):
                output = carry(
                    sources.flowing(mesh, twisting), sheet(), time, MaximumEdgeLength=0.08
                )
                self.assert_quiet(output)
                radius, _, z = output["Start"].T
                exact = np.column_stack([radius * np.cos(time * z), radius * np.sin(time * z), z])
                np.testing.assert_allclose(output.points, exact, atol=2e-3)
                self.assertAlmostEqual(output.size / area, 1, delta=0.02)
                self.assertLess(longest_edge(output), 0.0801)

    def test_random_linear_flows_keep_a_ball_closed_and_scale_its_volume(self):
        random = np.random.default_rng(5)
        ball = execute(simple.Sphere(Radius=0.1, ThetaResolution=7, PhiResolution=6))
        for _ in range(5):
            rates = random.uniform(-0.6, 0.6, (3, 3))
            source = sources.flowing(meshes.image(CUBE, 4), lambda p, _, a=rates: p @ a.T)
            output = carry(source, ball.data, 2, MaximumEdgeLength=0.03)
            volumes = [np.linalg.det(each.corners).sum() for each in (output, ball)]
            self.assertAlmostEqual(volumes[0] / volumes[1] / np.linalg.det(expm(2 * rates)), 1, 2)
            self.assertLess(longest_edge(output), 0.0301)
            ids = vtk_to_numpy(output.data.GetPolys().GetConnectivityArray()).reshape(-1, 3)
            edges = list(zip(ids.ravel(), np.roll(ids, 1, axis=1).ravel()))
            self.assertEqual(len(set(edges)), len(edges))
            self.assertEqual(set(edges), {edge[::-1] for edge in edges})
            self.assertNotIn("Normals", output.arrays())

    def test_radius_winds_into_a_spiral(self):
        grid = meshes.image([-1, 1, -1, 1, 0, 0], [128, 128, 0])
        # Its angle is 20 exp(-(r / 0.3)^2).
        length = quad(lambda r: np.hypot(1, 40 * r**2 / 0.09 * np.exp(-(r**2) / 0.09)), 0, 0.8)[0]
        for mesh in (grid, meshes.unstructured(grid, model.VTK_TRIANGLE)):
            radius = meshes.polyline([[0, 0, 0], [0.8, 0, 0]])
            output = carry(sources.flowing(mesh, flows.whirl()), radius, 10)
            self.assertEqual(len(output.curves), 1)
            self.assertAlmostEqual(output.size / length, 1, delta=0.01)

    def test_meridian_winds_over_the_date_line(self):
        globe = meshes.image([-180, 180, -90, 90, 0, 0], [90, 180, 0])
        zonal = flows.on_globe(lambda p, _: np.cross([0, 0, 1], p) * p[:, [2]])
        meridian = meshes.polyline([[170, -20, 0], [170, 70, 0]])
        output = carry(
            sources.flowing(globe, zonal), meridian, 3, **flows.GLOBE_IN_DAYS, MaximumEdgeLength=2
        )
        east, north, _ = output.points.T
        np.testing.assert_allclose(east, 170 + np.degrees(3 * np.sin(np.radians(north))), atol=0.1)
        arcs = np.linalg.norm(
            np.diff(flows.on_sphere(output.points[output.curves[0]]), axis=0), axis=1
        )
        length = quad(lambda n: np.hypot(1, 3 * np.cos(n) ** 2), *np.radians([-20, 70]))[0]
        self.assertAlmostEqual(arcs.sum() / length, 1, delta=2e-3)
        self.assertLess(np.degrees(arcs.max()), 2.001)

    def test_ring_keeps_its_area_in_the_gyres(self):
        # It lies across an attracting LCS, and then a repelling one.
        for x, time in ((0.85, 2.5), (1.2, 17.5)):
            ring = meshes.ring([x, 0.4, 0], 0.1)
            output = carry(sources.flat_gyre(), ring, time, StartTime=10)
            [curve] = output.curves
            self.assertEqual(curve[0], curve[-1])
            self.assertGreater(output.size, 2 * 0.63)
            area = 16 * 0.1**2 * np.sin(np.pi / 16)
            self.assertAlmostEqual(enclosed_area(output) / area, 1, delta=0.03)

    def test_our_own_lcs_is_carried_with_its_arrays(self):
        """The fluid parts from a line that drifts along with it."""

        def drifting(points, time):
            return flows.parting(0, 0.03 + 0.05 * time)(points, time) + np.array([0.05, 0, 0])

        mesh = meshes.image([-1, 1, 0, 1, 0, 0], [200, 4, 0])
        source = sources.flowing(mesh, drifting, np.linspace(0, 6, 25))
        lcs = create("LCSRidgeTracker", source, IntegrationTime=4, Resolution=64)
        output = run("MaterialSurface", source, 3, Seeds=lcs, StartTime=1)
        np.testing.assert_allclose(output.points[:, 0], 0.18, atol=3e-3)
        np.testing.assert_allclose(output["FTLE"], 0.6, rtol=0.02)


class Playing(Case):
    def test_each_frame_is_what_a_fresh_run_gives(self):
        ring = meshes.ring([1.1, 0.4, 0], 0.1)
        triangles = meshes.unstructured(
            meshes.image(sources.FLAT_GYRE_BOX, [24, 12, 0]), model.VTK_TRIANGLE
        )

        def swelling(time):
            return meshes.sampled(
                meshes.moved(triangles, lambda p: p + 0.002 * time * np.sin(np.pi * p)),
                flows.double_gyre,
                time,
            )

        cases = {
            "image": (sources.flat_gyre(), ring, {"StartTime": 1.5}),
            "moving triangles": (sources.series(swelling, range(10)), ring, {}),
            "periodic in time": (
                sources.flowing(triangles, flows.double_gyre, range(4)),
                ring,
                {"OutsideTimeRange": "Periodic", "TimePeriod": 4},
            ),
            "outlet": (
                sources.flat_gyre(lambda p, t: flows.double_gyre(p, t) + np.array([0.3, 0, 0])),
                ring,
                {},
            ),
            "steady surface": (
                sources.flowing(meshes.image(CUBE, 8), twisting),
                sheet(),
                {"StepSize": 0.05},
            ),
        }
        for name, (source, seeds, properties) in cases.items():
            proxy = create("MaterialSurface", source, Seeds=sources.steady(seeds), **properties)
            for time in (0, 2, 3.3, 4, 7, 5.5, 1, 6):
                with self.subTest(name, time=time):
                    self.assert_identical(
                        execute(proxy, time), carry(source, seeds, time, **properties)
                    )

    def test_next_frame_goes_on_from_the_last(self):
        source, ring = sources.flat_gyre(), meshes.ring([0.5, 0.5, 0], 0.2)
        proxy = create("MaterialSurface", source, Seeds=sources.steady(ring))
        execute(proxy, 18)
        sources.reads(source).clear()
        played = execute(proxy, 19)
        self.assertEqual(set(sources.reads(source)), {19})
        fresh = carry(source, ring, 19)
        self.assertLess(played.report("ParticleSteps"), 0.4 * fresh.report("ParticleSteps"))

    def test_nothing_is_kept_over_a_change(self):
        source, ring = sources.flat_gyre(), meshes.ring([1.1, 0.4, 0], 0.1)
        proxy, properties = create("MaterialSurface", source, Seeds=sources.steady(ring)), {}
        execute(proxy, 5)
        for name, value in {"VelocityScale": 0.5, "StepSize": 1, "StartTime": 1}.items():
            proxy.SetPropertyWithName(name, value)
            properties[name] = value
            self.assert_identical(execute(proxy, 5), carry(source, ring, 5, **properties))


class Limits(Case):
    def test_refining_stops_at_maximum_cells(self):
        source = sources.flowing(meshes.image(CUBE, 8), twisting)
        output = carry(source, sheet(), 5, MaximumEdgeLength=1e-3, MaximumCells=500)
        self.assert_warned(output, "Maximum Cells", 500)
        self.assertTrue(125 <= len(output.corners) <= 500, len(output.corners))

    def test_refining_ends_by_itself_in_coarse_data(self):
        """The flow map has a kink at each face, which an edge's middle alone may not show."""
        mesh = meshes.tetrahedra(meshes.image(sources.GYRE_BOX, [16, 8, 4]))
        source = sources.flowing(mesh, flows.twisted_gyre, range(1, 10, 2))
        random = np.random.default_rng(8)
        for x in [0.8, *random.uniform(0.6, 1.2, 4)]:
            seeds = meshes.image([x, x + 0.4, 0.3, 0.6, 0.4, 0.4], [6, 3, 0])
            self.assert_quiet(carry(source, seeds, 6, StartTime=1, MaximumCells=50000))

    def test_points_stay_points_and_cell_arrays_come_along(self):
        cloud = meshes.cloud([[0.1, 0, 0.5], [5, 0, 0], [0.2, 0, 1]])
        seeds = meshes.with_arrays(cloud, on_cells=True, Label=np.array([7, 8, 9]))
        output = carry(sources.flowing(meshes.image(CUBE, 8), twisting), seeds, np.pi)
        np.testing.assert_allclose(output.points, [[0, 0.1, 0.5], [-0.2, 0, 1]], atol=1e-3)
        self.assertEqual(list(vtk_to_numpy(output.data.GetCellData().GetArray("Label"))), [7, 9])

    def test_curve_is_cut_where_there_is_no_fluid(self):
        source = sources.flowing(meshes.image(CUBE, 8), lambda p, _: 0 * p + [0, 0.1, 0])
        output = carry(source, meshes.polyline([[0, 0, 0], [3, 0, 0]]), 2, MaximumEdgeLength=0.05)
        self.assertAlmostEqual(output.size, 1, delta=0.02)
        np.testing.assert_allclose(output.points[:, 1], 0.2, atol=1e-5)

    def test_times_beyond_the_data(self):
        source, ring = sources.flat_gyre(), meshes.ring([0.5, 0.5, 0], 0.2)
        early = carry(source, ring, 3, StartTime=-4)
        self.assert_warned(early, "Start Time", -4)
        self.assert_identical(early, carry(source, ring, 3))
        late = carry(source, ring, 25, StartTime=18)
        self.assert_warned(late, 20)
        self.assert_identical(late, carry(source, ring, 20, StartTime=18))

    def test_default_start_is_the_first_time_of_data_that_starts_later(self):
        source = sources.flowing(meshes.image(CUBE, 4), twisting, [73, 74, 75])
        ring = meshes.ring([0, 0, 0.5], 0.2)
        by_default = carry(source, ring, 75)
        self.assert_quiet(by_default)
        self.assert_identical(by_default, carry(source, ring, 75, StartTime=73))

    def test_seeds_are_asked_for(self):
        self.assert_refused(run("MaterialSurface", sources.flat_gyre(), 3), "no Seeds")
