"""Regenerates the tables of docs/validation.md and its pictures.

Usage: xvfb-run -s -noreset pvpython --dr docs/scripts/validation.py PLUGIN [SECTION ...]
"""

import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Callable

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from paraview import simple
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.spatial import cKDTree
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData

DOCS = Path(__file__).resolve().parent.parent
BLUE, RED = (0.13, 0.4, 0.8), (0.83, 0.18, 0.15)

Array = Any
Table = list[list[str]]


def output(proxy: Any, time: float = 0) -> Any:
    proxy.UpdatePipeline(time)
    return proxy.GetClientSideObject().GetOutputDataObject(0)


def points(data: Any) -> Array:
    return vtk_to_numpy(data.GetPoints().GetData()).astype(float)


def values(data: Any, name: str) -> Array:
    return vtk_to_numpy(data.GetPointData().GetArray(name))


def curves(data: Any) -> list[Array]:
    lines = data.GetLines()
    corners = points(data)[vtk_to_numpy(lines.GetConnectivityArray()), :2]
    return list(np.split(corners, vtk_to_numpy(lines.GetOffsetsArray())[1:-1]))


def source(data: Any) -> Any:
    producer = simple.TrivialProducer()
    producer.GetClientSideObject().SetOutput(data)
    return producer


def sampled(function: Callable[[Array], Array], low: float, high: float, nodes: list[int]) -> Any:
    """An image of the function, in an array named F."""
    axes = [np.linspace(low, high, count) if count > 1 else np.zeros(1) for count in nodes]
    image = vtkImageData()
    image.SetDimensions(nodes)
    image.SetOrigin([axis[0] for axis in axes])
    image.SetSpacing([(high - low) / (nodes[0] - 1)] * 3)
    positions = np.stack(np.meshgrid(*axes[::-1], indexing="ij")[::-1], -1).reshape(-1, 3)
    array = numpy_to_vtk(function(positions).astype("f4"), deep=True)
    array.SetName("F")
    image.GetPointData().AddArray(array)
    return source(image)


def relative(share: float) -> dict[str, Any]:
    return {"ThresholdMode": "Relative", "Threshold": share}


def absolute(value: float) -> dict[str, Any]:
    return {"ThresholdMode": "Absolute", "Threshold": value}


def stretch(factor: float) -> dict[str, Any]:
    return {"ThresholdMode": "Stretch", "Threshold": factor}


def gyre(flow: str = "Double Gyre", **more: Any) -> Any:
    settings = {"Resolution": 256, "EndTime": 30, "NumberOfTimeSteps": 121} | more
    return simple.AnalyticFlow(Flow=flow, **settings)


def abc_ridges(**more: Any) -> Any:
    flow = simple.AnalyticFlow(Flow="ABC", Resolution=64, NumberOfTimeSteps=1)
    return simple.LCSRidgeTracker(
        Input=flow, Periodic=[1, 1, 1], IntegrationTime=10, StepSize=0.2, **more
    )


def gyre_ridges(**more: Any) -> Any:
    return simple.LCSRidgeTracker(Input=gyre("Double Gyre 3D"), IntegrationTime=15, **more)


def gyre_velocity(time: float, x: Array, y: Array, epsilon: float, omega: float) -> Array:
    sway = epsilon * np.sin(omega * time)
    phase = np.pi * x * (sway * (x - 2) + 1)
    u = -np.sin(phase) * np.cos(np.pi * y)
    v = np.cos(phase) * np.sin(np.pi * y) * (2 * sway * (x - 1) + 1)
    return 0.1 * np.pi * np.array([u, v])


def carry(starts: Array, duration: float, epsilon: float, omega: float) -> Array:
    """Points of the plane, carried through the exact gyre from time 0 by SciPy."""

    def rate(time: float, state: Array) -> Array:
        x, y = state.reshape(2, -1)
        return gyre_velocity(time, x, y, epsilon, omega).ravel()

    path = solve_ivp(rate, (0, duration), starts.T.ravel(), rtol=1e-9, atol=1e-11)
    return path.y[:, -1].reshape(2, -1).T


def new_figure(width: float, height: float) -> Any:
    figure = Figure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def save(figure: Any, name: str) -> None:
    figure.savefig(DOCS / "images" / f"validation-{name}.png", dpi=90)


def draw_field(plot: Any, image: Any, name: str) -> None:
    columns, rows, _ = image.GetDimensions()
    plane = values(image, name).reshape(rows, columns)
    plot.imshow(plane, origin="lower", extent=image.GetBounds()[:4], cmap="Greys", alpha=0.6)


def photograph(data: Any, name: str, eye: Sequence[float], target: Sequence[float]) -> None:
    view = simple.CreateRenderView(ViewSize=[900, 680], OrientationAxesVisibility=0)
    simple.LoadPalette("WhiteBackground")
    shown = simple.Show(source(data), view, Ambient=0.2, Specular=0.3)
    simple.ColorBy(shown, ("POINTS", "Direction"))
    colours = simple.GetColorTransferFunction("Direction")
    colours.RGBPoints = [-1, *RED, 1, *BLUE]
    simple.Render(view)
    view.CameraPosition, view.CameraFocalPoint, view.CameraViewUp = eye, target, [0, 0, 1]
    simple.SaveScreenshot(str(DOCS / "images" / f"validation-{name}.png"), view, CompressionLevel=9)
    simple.Delete(view)


def analytic_ridge() -> Table:
    def height(p: Array) -> Array:
        return np.exp(-0.1 * (p[:, 0] - p[:, 1]) ** 2) / np.log((p[:, 0] + p[:, 1]) ** 2 + 15)

    def bound(total: Array) -> Array:
        """The paper's d at the point of y = x where x + y is `total`, in closed form."""
        return 10 * np.sqrt(2) * np.abs(total) / ((total**2 + 15) * np.log(total**2 + 15))

    cell = 0.05
    field = sampled(height, -5, 5, [201, 201, 1])
    smooth, grid = (
        output(
            simple.ScalarRidges(
                Input=field, Scalars=["POINTS", "F"], Resolution=200, Surface=kind, **absolute(0.2)
            )
        )
        for kind in ("Smooth", "Grid")
    )
    is_main = values(smooth, "RegionId") == 0
    strength, found_bound, crest = (
        values(smooth, name)[is_main] for name in ("RidgeStrength", "ErrorBound", "F")
    )
    x, y, _ = points(smooth)[is_main].T
    series: Any = np.polynomial.Chebyshev
    bend = series.fit((x + y) / np.sqrt(2), crest, 24).deriv(2)(np.linspace(-6, 6, 201))
    gx, gy, _ = points(grid).T
    within = np.abs(gx - gy) / np.sqrt(2) <= bound(gx + gy) + cell

    figure = new_figure(5.5, 5.5)
    plot = figure.subplots()
    draw_field(plot, output(field), "F")
    plot.plot(gx, gy, ".", color=RED, markersize=2, label="Grid")
    plot.add_collection(LineCollection(curves(smooth), colors=[BLUE], label="Smooth"))
    middle = np.linspace(-5, 5, 200)
    for side, label in ((1, "The paper's bound"), (-1, None)):
        offset = side * bound(2 * middle) / np.sqrt(2)
        plot.plot(middle + offset, middle - offset, "k--", linewidth=0.8, label=label)
    plot.set(xlim=(-5, 5), ylim=(-5, 5))
    plot.legend()
    save(figure, "ridge")
    return [
        ["", "Paper", "RidgeLCS"],
        ["λ₁", "-0.1477 to -0.0843", f"{-strength.max():.4f} to {-strength.min():.4f}"],
        ["λ₂", "-0.0363 to 0.0071", f"{bend.min():.4f} to {bend.max():.4f}"],
        ["Largest ‖∇F‖", "0.0356", f"{(found_bound * strength / 2).max():.4f}"],
        ["Grid points within the bound plus a cell", "all", f"{within.sum()} of {len(within)}"],
        ["Largest error of `ErrorBound`", "", f"{np.abs(found_bound - bound(x + y)).max():.3f}"],
        ["Smooth's farthest point", "", f"{np.abs(x - y).max() / np.sqrt(2) / cell:.3f} cells"],
    ]


def gyre_foot() -> Table:
    table = [["ω", "Parting of the wall's particles, by SciPy", "Foot of the ridge"]]
    for label, omega, snapshots in (("2π/10", np.pi / 5, 121), ("10", 10.0, 481)):
        flow = gyre(Epsilon=0.25, Period=2 * np.pi / omega, EndTime=15, NumberOfTimeSteps=snapshots)
        strip = {"UseInputBounds": 0, "SamplingBounds": [0.8, 1.3, 0, 0.1, 0, 0]}
        ridge = output(
            simple.LCSRidgeTracker(
                Input=flow, IntegrationTime=15, Resolution=100, **strip, **stretch(1000)
            )
        )
        on_wall = points(ridge)[:, 1] == 0
        foot = points(ridge)[on_wall][values(ridge, "FTLE")[on_wall].argmax(), 0]
        parting = brentq(
            lambda x, omega=omega: carry(np.array([[x, 0]]), 15, 0.25, omega)[0, 0] - 1, 0.8, 1.3
        )
        table.append([label, f"{parting:.4f}", f"{foot:.4f}"])

    return table


def main_ridge() -> Table:
    """The stable manifold of the foot, and the stretch on it, by SciPy on the exact flow."""
    omega, duration = np.pi / 5, 15

    def ends(starts: Array, first: float, last: float) -> Array:
        def rate(time: float, state: Array) -> Array:
            x, y = state.reshape(2, -1)
            return gyre_velocity(time, x, y, 0.25, omega).ravel()

        path = solve_ivp(rate, (first, last), starts.T.ravel(), "DOP853", rtol=1e-13, atol=1e-15)
        return path.y[:, -1].reshape(2, -1).T

    foot = brentq(lambda x: ends(np.array([[x, 0]]), 0, duration)[0, 0] - 1, 1, 1.2, xtol=1e-15)
    upright = ends(np.array([[foot, 0]]), 0, duration) + np.outer(np.logspace(-9, -2, 3000), [0, 1])
    manifold = ends(upright, duration, 0)
    arcs = np.r_[0, np.cumsum(np.linalg.norm(np.diff(manifold, axis=0), axis=1))]
    along = np.arange(0.02, 3.3, 0.01)
    ridge = np.stack([np.interp(along, arcs, axis) for axis in manifold.T], 1)

    few = np.searchsorted(arcs, along[::12])
    width = 1e-10
    stencils = manifold[few] + width * np.array([[0, 0], [1, 0], [0, 1]])[:, None]
    parted = ends(stencils.reshape(-1, 2), 0, duration).reshape(3, -1, 2)
    gradients = np.moveaxis(parted[1:] - parted[0], 0, -1) / width
    exact = np.log(np.linalg.svd(gradients, compute_uv=False)[:, 0]) / duration

    figure = new_figure(11, 3.4)
    plan, profile = figure.subplots(1, 2, width_ratios=[1.25, 1])
    plan.plot(*ridge.T, color="silver", linewidth=5, label="SciPy")
    profile.plot(arcs[few], exact, "o", color="grey", label="SciPy")
    table = [["`Surface`", "Resolution", "Of the ridge found", "FTLE off by: median", "At most"]]
    flow = gyre(Epsilon=0.25)
    for kind, resolution, colour in (
        ("Crest", 128, BLUE),
        ("Smooth", 128, RED),
        ("Smooth", 2048, "orange"),
    ):
        found = output(
            simple.LCSRidgeTracker(
                Input=flow, IntegrationTime=duration, Resolution=resolution, Surface=kind
            )
        )
        tree = cKDTree(points(found)[:, :2])
        gaps, nearest = tree.query(ridge)
        is_found = gaps <= 2 / 128
        ftle = np.where(is_found, values(found, "FTLE")[nearest], np.nan)
        errors = np.abs(np.interp(arcs[few], along, ftle) / exact - 1)
        profile.plot(along, ftle, color=colour, label=f"{kind} at {resolution}")
        if resolution == 128:
            width_of_line = 1.8 if kind == "Smooth" else 0.9
            plan.add_collection(
                LineCollection(curves(found), colors=[colour], linewidth=width_of_line)
            )
        shares = (is_found.mean(), np.nanmedian(errors), np.nanmax(errors))
        table.append([kind, str(resolution), *(f"{share:.1%}" for share in shares)])
    plan.set(xlim=(0, 2), ylim=(0, 1), aspect="equal")
    profile.set(xlabel="Distance along the ridge from its foot", ylabel="FTLE", ylim=(0, 1.05))
    profile.legend(ncols=2, loc="lower left")
    save(figure, "main-ridge")
    return table


def gyre_repulsion() -> Table:
    table = [["`MinimumRepulsion`", "Length of the curve from the foot", "Length of all curves"]]
    settings = {"Input": gyre(Epsilon=0.25), "IntegrationTime": 15, "Resolution": 1024}
    figure = new_figure(9, 4.7)
    plot = figure.subplots()
    draw_field(plot, output(simple.FTLEField(**settings)), "FTLE")
    for repulsion, colour, width in ((0, RED, 1), (1.5, BLUE, 1.5)):
        ridge = simple.LCSRidgeTracker(MinimumRepulsion=repulsion, **settings, **absolute(0.3))
        lines = curves(output(ridge))
        plot.add_collection(LineCollection(lines, colors=[colour], linewidth=width))
        lengths = [np.linalg.norm(np.diff(line, axis=0), axis=1).sum() for line in lines]
        main_line = np.argmin([np.linalg.norm(line - [1.11, 0], axis=1).min() for line in lines])
        table.append([str(repulsion), f"{lengths[main_line]:.3f}", f"{sum(lengths):.3f}"])
    plot.plot(1.11, 0, "ko", clip_on=False)
    save(figure, "gyre-foot")
    return table


def overlay(tracker: Any, time: float, height: float, name: str) -> list[list[str]]:
    """Draws a slice of the surfaces over the dense field, and measures how well they agree."""
    bounds = [*output(tracker.Input, time).GetBounds()[:4], height, height]
    shared = ("Input", "Periodic", "IntegrationTime", "StepSize", "Resolution")
    settings = {key: getattr(tracker, key) for key in shared}
    settings["Periodic"] = list(tracker.Periodic)
    cell = bounds[1] / tracker.Resolution
    slab = [*bounds[:4], height, height + cell]
    cut = simple.Slice(Input=source(output(tracker, time)))
    cut.SliceType.Origin, cut.SliceType.Normal = [0, 0, height], [0, 0, 1]
    section = output(cut)
    segments = vtk_to_numpy(section.GetLines().GetConnectivityArray()).reshape(-1, 2)

    figure = new_figure(11, 5.4 * bounds[3] / bounds[1] + 0.3)
    rows = []
    directions = (("Forward", 1, BLUE), ("Backward", -1, RED))
    for plot, (direction, sign, colour) in zip(figure.subplots(1, 2), directions):
        dense = simple.FTLEField(
            Direction=direction, UseInputBounds=0, SamplingBounds=slab, **settings
        )
        image = output(dense, time)
        plane = values(image, "FTLE").reshape(image.GetDimensions()[::-1])[0]
        plot.imshow(plane, origin="lower", extent=bounds[:4], cmap="Greys", alpha=0.6)
        lines = points(section)[segments[values(section, "Direction")[segments[:, 0]] == sign], :2]
        plot.add_collection(LineCollection(lines, colors=[colour], linewidth=1))
        plot.set_title(direction)

        padded = np.pad(plane, 1, mode="edge")
        is_peak = (plane >= np.maximum(padded[:-2, 1:-1], padded[2:, 1:-1])) | (
            plane >= np.maximum(padded[1:-1, :-2], padded[1:-1, 2:])
        )
        gaps = cKDTree(np.argwhere(is_peak)[:, ::-1]).query(lines[:, 0] / cell)[0]
        rows.append([name, direction, f"{np.mean(gaps <= 1):.1%}"])
    save(figure, f"{name.lower()}-slices")
    return rows


def flows_in_3d() -> Table:
    both = {"Direction": "Both", "Resolution": 192}
    in_gyre = gyre_ridges(**both, **stretch(300))
    in_abc = abc_ridges(**both, **stretch(1000))
    rows = overlay(in_gyre, 15, 0.5, "Gyre") + overlay(in_abc, 0, np.pi, "ABC")
    photograph(output(in_gyre, 15), "gyre", [2.1, -1.7, 3.4], [1, 0.5, 0.4])
    photograph(output(in_abc), "abc", [17.5, 13, 12], [3.1, 3.1, 2.7])
    photograph(output(in_abc), "abc-close", [9.5, 7.8, 7], [4.5, 4.5, 4.2])
    return [["Flow", "Direction", "Within a cell of a peak of the dense slice"], *rows]


def planes() -> Table:
    table = [["Planes", "Exact area", "Smooth", "Regions", "Grid"]]
    for count in range(1, 7):

        def height(p: Array, count: int = count) -> Array:
            above = p[:, [2]] - 0.1 * (p[:, [0]] + p[:, [1]]) - 0.07 - 0.13 * np.arange(count)
            return np.exp(-2000 * above**2).sum(1)

        field = sampled(height, 0, 1, [129] * 3)
        smooth, grid = (
            simple.ScalarRidges(Input=field, Scalars=["POINTS", "F"], Surface=kind, **relative(0.7))
            for kind in ("Smooth", "Grid")
        )
        smooth_area, grid_area = (
            output(simple.IntegrateVariables(Input=ridges)).GetCellData().GetArray("Area")
            for ridges in (smooth, grid)
        )
        table.append(
            [
                str(count),
                f"{count * np.sqrt(1.02):.4f}",
                f"{smooth_area.GetValue(0):.4f}",
                str(values(output(smooth), "RegionId").max() + 1),
                f"{grid_area.GetValue(0):.4f}",
            ]
        )
    return table


def position_error() -> Table:
    def outward(p: Array) -> Array:
        radius = np.linalg.norm(p, axis=1, keepdims=True)
        return p * np.tanh(1 - np.minimum(radius, 2) ** 2) * (np.minimum(radius, 2) - 2) / 4

    flow = sampled(outward, -2.1, 2.1, [128] * 3)
    resolutions = [16, 32, 64, 128, 256]
    table = [["Resolution", *map(str, resolutions)]]
    figure = new_figure(5.5, 4)
    plot = figure.subplots()
    for kind, colour in (("Grid", RED), ("Smooth", "orange"), ("Crest", BLUE)):
        errors = []
        for resolution in resolutions:
            tracker = simple.LCSRidgeTracker(
                Input=flow,
                Velocity=["POINTS", "F"],
                IntegrationTime=9,
                UseInputBounds=0,
                SamplingBounds=[-1.37, 1.43, -1.42, 1.38, -1.41, 1.39],
                Resolution=resolution,
                Surface=kind,
                **relative(0.7),
            )
            errors.append(
                np.sqrt(np.mean((np.linalg.norm(points(output(tracker)), axis=1) - 1) ** 2))
            )
            simple.Delete(tracker)
        plot.loglog(resolutions, errors, "o-", color=colour, label=kind)
        table.append([kind, *(f"{e * n / 2.8:.3f}" for e, n in zip(errors, resolutions))])
    plot.loglog(resolutions, 2.8 / np.array(resolutions), "k--", label="One cell")
    plot.set(xlabel="Resolution", ylabel="Distance from the unit sphere, rms")
    plot.set_xticks(resolutions, map(str, resolutions))
    plot.set_xticks([], minor=True)
    plot.legend()
    save(figure, "error")
    return table


def material() -> Table:
    cell = 2 / 1024
    tracker = simple.LCSRidgeTracker(
        Input=gyre(), IntegrationTime=15, Resolution=1024, **stretch(200)
    )
    first = output(tracker)
    start = points(first)[values(first, "RegionId") == 0, :2]
    table = [["Time", "Carried: median", "90th percentile", "Not carried: median"]]
    figure = new_figure(9, 4.7)
    plot = figure.subplots()
    for time in (1, 2, 4):
        later = curves(output(tracker, time))
        shares = np.linspace(0, 1, 32)[:, None, None]
        finely = [(c[:-1] + shares * np.diff(c, axis=0)).reshape(-1, 2) for c in later]
        tree = cKDTree(np.concatenate(finely))
        carried = carry(start, time, 0.1, np.pi / 5)
        median, tail = np.percentile(tree.query(carried)[0] / cell, [50, 90])
        still = np.median(tree.query(start)[0]) / cell
        table.append([str(time), f"{median:.2f}", f"{tail:.2f}", f"{still:.1f}"])
        if time == 2:
            plot.plot(*start.T, ".", color="silver", markersize=1, label="Tracked at t = 0")
            plot.add_collection(LineCollection(later, colors=[BLUE], label="Tracked at t = 2"))
            plot.plot(*carried[::25].T, ".", color=RED, label="Carried from 0 to 2")
    plot.set(xlim=(0, 2), ylim=(0, 1), aspect="equal")
    plot.legend(loc="center", bbox_to_anchor=(0.78, 0.7))
    save(figure, "material")
    return table


def seeding() -> Table:
    table = [["Flow", "Seeding", "Share of Exhaustive's vertices", "Nodes advected"]]
    trackers: dict[str, Callable[..., Any]] = {
        "ABC": lambda **more: abc_ridges(Resolution=160, **absolute(0.45), **more),
        "Gyre": lambda **more: gyre_ridges(Resolution=192, **absolute(0.3), **more),
    }
    for name, tracker in trackers.items():
        everything = output(tracker(Surface="Grid", Seeding="Exhaustive")).GetNumberOfPoints()
        for kind in ("Lines", "Automatic"):
            found = output(tracker(Surface="Grid", Seeding=kind))
            particles, nodes = (
                found.GetFieldData().GetArray(key).GetTuple1(0)
                for key in ("ParticlesAdvected", "GridNodes")
            )
            share = found.GetNumberOfPoints() / everything
            table.append([name, kind, f"{share:.2%}", f"{particles / nodes:.0%}"])
    for name, crests in {"ABC": abc_ridges, "Gyre": gyre_ridges}.items():
        everything, found = (
            output(crests(Resolution=96, Seeding=kind, **stretch(300)))
            for kind in ("Exhaustive", "Automatic")
        )
        share = found.GetNumberOfPoints() / everything.GetNumberOfPoints()
        table.append([f"{name}, Crest", "Automatic", f"{share:.2%}", ""])
    return table


def rewrite(name: str, table: Table) -> None:
    """Replaces the table that follows the comment with this name."""
    rows = [table[0], ["---"] * len(table[0]), *table[1:]]
    text = f"<!-- {name} -->\n" + "".join(f"| {' | '.join(row)} |\n" for row in rows)
    page = DOCS / "validation.md"
    pattern = rf"<!-- {name} -->\n(\|.*\n)*"
    page.write_text(re.sub(pattern, text, page.read_text("utf-8")), "utf-8")
    print(text, flush=True)


def main() -> None:
    simple.LoadPlugin(str(Path(sys.argv[1]).resolve()))
    sections = [
        analytic_ridge,
        gyre_foot,
        main_ridge,
        gyre_repulsion,
        flows_in_3d,
        planes,
        position_error,
        material,
        seeding,
    ]
    by_name = {section.__name__: section for section in sections}
    for name in sys.argv[2:] or by_name:
        rewrite(name, by_name[name]())


if __name__ == "__main__":
    main()
