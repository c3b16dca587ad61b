"""Velocity as functions of (points, time), and the FTLE that some of them have in closed form."""

import numpy as np
from scipy.spatial.transform import Rotation

EARTH_RADIUS, DAY = 6371e3, 86400
GLOBE_IN_DAYS = {"Geometry": "Geographic", "VelocityScale": DAY}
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


def whirl(centre=(0, 0, 0), width=0.3, rate=2.0, axis=(0, 0, 1)):
    """Fluid turns about a line at rate * exp(-(r / width)^2), so its mean vorticity is 0."""
    axis = np.divide(axis, np.linalg.norm(axis))

    def velocity(points, _):
        around = np.cross(axis, points - centre)
        return rate * around * np.exp(-np.sum(around**2, axis=1, keepdims=True) / width**2)

    return velocity


def whirl_vorticity(radius, width=0.3, rate=2.0):
    share = (radius / width) ** 2
    return 2 * rate * (1 - share) * np.exp(-share)


def together(*parts):
    return lambda points, time: sum(part(points, time) for part in parts)


def seen_turning(flow, spin):
    """The flow in a frame whose angular velocity is `spin`, from the fixed one at time 0."""

    def velocity(points, time):
        turn = Rotation.from_rotvec(np.multiply(spin, time))
        return turn.inv().apply(flow(turn.apply(points), time)) - np.cross(spin, points)

    return velocity


def on_sphere(places):
    """The unit vectors of longitudes and latitudes."""
    east, north = np.radians(np.asarray(places, float)[..., :2]).T
    return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]).T


def on_globe(flow):
    """East and north in m/s, from a flow along the unit sphere in radians a day."""

    def velocity(places, time):
        up = on_sphere(places)
        east = on_sphere(places * [1, 0, 0] + [90, 0, 0])
        ways = np.stack([east, np.cross(up, east), 0 * up], axis=1)
        return np.einsum("nij,nj->ni", ways, flow(up, time)) * EARTH_RADIUS / DAY

    return velocity


def ftle_of(gradient, duration):
    return np.log(np.linalg.svd(gradient, compute_uv=False)[..., 0]) / duration


def differenced_ftle(flow_map, points, spacing, duration):
    """The FTLE of a flow map in the xy plane, by central differences."""
    columns = [
        (flow_map(points + step) - flow_map(points - step))[:, :2] / (2 * spacing)
        for step in spacing * np.eye(3)[:2]
    ]
    return ftle_of(np.stack(columns, axis=-1), duration)
