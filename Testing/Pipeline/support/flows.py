"""Velocity as functions of (points, time), and the FTLE that some of them have in closed form."""

import numpy as np

SADDLE_TIMES = [0.0, 0.25, 0.4, 1.1, 1.65, 2.0]
SADDLE_RATES = np.array([1, -0.25, -0.75])
# From time 0.2, these properties give the saddle an FTLE of 0.39.
SADDLE_WINDOW = {"IntegrationTime": 1.5, "SamplingBounds": [-0.3, 0.3] * 3, "Resolution": 4}


def saddle(points, time):
    return 0.2 * (1 + time) * SADDLE_RATES * points


def double_gyre(points, time):
    sway = 0.25 * np.sin(2 * np.pi * time / 10)
    x, y, _ = points.T
    phase = np.pi * (x + sway * x * (x - 2))
    u = -np.sin(phase) * np.cos(np.pi * y)
    v = np.cos(phase) * np.sin(np.pi * y) * (1 + 2 * sway * (x - 1))
    return np.pi / 10 * np.column_stack([u, v, np.zeros_like(u)])


def twisted_gyre(points, time):
    """The double gyre with a lift that keeps fluid within 0 <= z <= 1."""
    x, _, z = points.T
    return double_gyre(points, time) + np.outer(np.cos(2 * x) * np.sin(np.pi * z), [0, 0, 0.04])


def parting(axis, place=0.0):
    """Fluid parts from a plane, which is its one repelling LCS."""
    return lambda points, _: np.outer(np.tanh(6 * (points[:, axis] - place)), np.eye(3)[axis]) / 10


def ftle_of(gradient, duration):
    return np.log(np.linalg.svd(gradient, compute_uv=False)[..., 0]) / duration


def differenced_ftle(flow_map, points, spacing, duration):
    """The FTLE of a flow map in the xy plane, by central differences."""
    columns = [
        (flow_map(points + step) - flow_map(points - step))[:, :2] / (2 * spacing)
        for step in spacing * np.eye(3)[:2]
    ]
    return ftle_of(np.stack(columns, axis=-1), duration)
