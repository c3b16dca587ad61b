"""The bell's shape and stroke, and a mesh of quadrilaterals around it in the (x, r) half-plane."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

MM = 1e-3
# The inner wall is part of an ellipse, from the apex at angle 0 to the margin.
HALF_LENGTH, RADIUS, MARGIN_ANGLE = 6.5 * MM, 5 * MM, np.radians(125)
APEX_THICKNESS, MARGIN_THICKNESS = 2 * MM, 0.36 * MM
MARGIN_SQUEEZE = 0.34  # the share of its radius that the margin loses in a stroke
CONTRACTION_START, CONTRACTION_END = 0.1, 0.5  # seconds into each stroke of one second

NOSE_CELLS, SIDE_CELLS, INNER_CELLS, WALL_CELLS = 13, 44, 16, 3


@dataclass(frozen=True)
class HalfPlane:
    points: Floats  # (x, r), relaxed
    quads: Indices  # anticlockwise
    on_bell: NDArray[np.bool_]
    squeeze: Floats  # how far each point of the bell moves towards the axis at full contraction


def contraction(time: float) -> float:
    """0 when the bell is relaxed, 1 at the end of its contraction."""
    turn = np.interp(time % 1, [CONTRACTION_START, CONTRACTION_END, 1], [0, np.pi, 2 * np.pi])
    return float(1 - np.cos(turn)) / 2


def graded(count: int, ratio: float) -> Floats:
    """Nodes from 0 to 1, whose last cell is `ratio` times as long as the first."""
    ends = np.cumsum(np.geomspace(1, ratio, count))
    return np.concatenate([[0], ends / ends[-1]])


def blend(start: Floats, end: Floats, shares: Floats) -> Floats:
    """Lines of nodes between two curves, indexed [along the curves, across]."""
    return start[:, None] + (end - start)[:, None] * shares[None, :, None]


def quads_of(ids: Indices) -> Indices:
    return np.stack([ids[:-1, :-1], ids[1:, :-1], ids[1:, 1:], ids[:-1, 1:]], axis=-1)


def half_plane() -> HalfPlane:
    """A block along the axis, and a shell around it with the bell cut out of its middle rows."""
    corner = np.radians(45)
    angle = np.concatenate(
        [
            np.linspace(0, corner, NOSE_CELLS + 1)[:-1],
            corner + (MARGIN_ANGLE - corner) * graded(SIDE_CELLS, 0.45),
        ]
    )
    margin = len(angle) - 1
    wall = np.stack([-HALF_LENGTH * np.cos(angle), RADIUS * np.sin(angle)], axis=1)
    behind = np.concatenate([18 * MM * graded(80, 3.4)[1:], 18 * MM + 32 * MM * graded(18, 11)[1:]])
    inner = np.concatenate(
        [wall, wall[-1] + np.stack([behind, 0.8 * MM * np.expm1(-behind / (1.5 * MM))], axis=1)]
    )

    angle = np.pad(angle, (0, len(behind)), mode="edge")
    progress = angle / MARGIN_ANGLE
    tilt = np.minimum(angle, np.pi / 2)
    outwards = np.stack([-np.cos(tilt), np.sin(tilt)], axis=1)
    thickness = MARGIN_THICKNESS + (APEX_THICKNESS - MARGIN_THICKNESS) * (1 - progress**2)
    outer = inner + thickness[:, None] * outwards

    nose = np.linspace([-4 * MM, 0], [-3.3 * MM, 2.1 * MM], NOSE_CELLS + 1)
    x = inner[NOSE_CELLS:, 0]
    top_x = np.interp(x, [x[0], inner[margin, 0], x[-1]], [nose[-1, 0], inner[margin, 0], x[-1]])
    top_r = np.interp(x, [x[0], 0, inner[margin, 0] + 3 * MM], [2.1 * MM, 2.4 * MM, 1.6 * MM])
    top = np.stack([top_x, top_r], axis=1)
    foot = np.stack([np.interp(top_x, [top_x[0], 0, x[-1]], [nose[0, 0], 0, x[-1]]), 0 * x], axis=1)
    core = blend(foot, top, np.linspace(0, 1, NOSE_CELLS + 1))
    shell = np.concatenate(
        [
            blend(np.concatenate([core[0, :-1], top]), inner, graded(INNER_CELLS, 0.8))[:, :-1],
            blend(inner, outer, graded(WALL_CELLS, 1))[:, :-1],
            blend(outer, outer + 30 * MM * outwards, graded(38, 28)),
        ],
        axis=1,
    )

    shell_ids = np.arange(shell.size // 2).reshape(shell.shape[:2])
    core_ids = shell_ids.size + np.arange(core.size // 2).reshape(core.shape[:2])
    core_ids[0], core_ids[:, -1] = shell_ids[: NOSE_CELLS + 1, 0], shell_ids[NOSE_CELLS:, 0]
    fluid = np.ones(np.array(shell_ids.shape) - 1, bool)
    fluid[:margin, INNER_CELLS : INNER_CELLS + WALL_CELLS] = False
    quads = np.concatenate([quads_of(shell_ids)[fluid], quads_of(core_ids).reshape(-1, 4)])

    points = np.concatenate([shell.reshape(-1, 2), core.reshape(-1, 2)])
    squeeze = np.zeros(len(points))
    squeeze[shell_ids] = (MARGIN_SQUEEZE * (0.45 + 0.55 * progress**2) * inner[:, 1])[:, None]
    used, renumbered = np.unique(quads, return_inverse=True)
    on_bell = np.isin(used, quads_of(shell_ids)[~fluid])
    return HalfPlane(points[used], renumbered.reshape(-1, 4), on_bell, squeeze[used])
