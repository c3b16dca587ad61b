"""The options of each function. docs/properties.md gives their meanings and defaults.

A Literal lists its choices in the order of the numbers that the VTK classes take for them.
"""

from collections.abc import Sequence
from datetime import timedelta
from typing import Literal, TypedDict

OneWay = Literal["Forward", "Backward"]
EitherWay = Literal["Forward", "Backward", "Both"]


class FlowOptions(TypedDict, total=False):
    """For every filter that advects."""

    velocity: str | Sequence[str]  # One array, or one for each component.
    velocity_scale: float
    maximum_speed: float
    mask_array: str
    valid_range: Sequence[float]
    fill_gaps: int
    keep_baffles: bool
    outside_time_range: Literal["Shorten", "Error", "Periodic", "Hold"]
    time_period: float | timedelta
    step_size: float | timedelta
    closed_boundaries: bool
    leaving_particles: Literal["Extrapolate", "Stop", "Discard"]
    geometry: Literal["Cartesian", "Axisymmetric", "Geographic", "Automatic"]
    symmetry_axis: Literal["X", "Y", "Z"]
    velocity_axes: Literal["EastNorth", "Grid"]
    periodic: Sequence[int]
    period: Sequence[float]
    threads: int
    memory_limit: float
    scratch_folder: str


class WindowOptions(FlowOptions, total=False):
    integration_time: float | timedelta


class MeasureOptions(TypedDict, total=False):
    measure: Literal["FTLE", "FSLE", "PathLength"]
    separation_ratio: float


class GridOptions(TypedDict, total=False):
    resolution: int
    axis_resolution: Sequence[int]
    sampling_bounds: Sequence[float]


class RidgeOptions(GridOptions, total=False):
    threshold: float
    seeding: Literal["Automatic", "Lines", "Exhaustive"]
    seed_lines: int
    minimum_area: float
    smoothing: float


class LCSRidgeTracker(WindowOptions, MeasureOptions, RidgeOptions, total=False):
    direction: EitherWay
    threshold_mode: Literal["Automatic", "Relative", "Absolute", "Stretch"]
    surface: Literal["Smooth", "Grid", "Crest", "Automatic"]
    minimum_repulsion: float
    compute_flux: bool


class FTLEField(WindowOptions, MeasureOptions, GridOptions, total=False):
    direction: OneWay


class ScalarRidges(RidgeOptions, total=False):
    scalars: str
    threshold_mode: Literal["Automatic", "Relative", "Absolute"]
    surface: Literal["Smooth", "Grid"]
    threads: int


class LagrangianProbe(WindowOptions, total=False):
    direction: OneWay
    arrays: Sequence[str]


class MaterialSurface(FlowOptions, total=False):
    maximum_edge_length: float
    maximum_cells: int


class VortexBoundaries(WindowOptions, GridOptions, total=False):
    direction: OneWay
    maximum_filamentation: float
    convexity_deficiency: float


class VariationalLCS(WindowOptions, GridOptions, total=False):
    direction: EitherWay
    maximum_lines: int
    end_fraction: float


class AnalyticFlow(TypedDict, total=False):
    flow: Literal["Double Gyre", "Double Gyre 3D", "ABC", "Bickley Jet", "Wide Bickley Jet"]
    resolution: int
    end_time: float
    number_of_time_steps: int
    epsilon: float
    period: float


class NetCDFFlowReader(TypedDict, total=False):
    velocity_x: str
    velocity_y: str
    velocity_z: str
    level: int
    all_levels: bool
    time_unit: Literal["Automatic", "Seconds", "Hours", "Days"]
    variables: Sequence[str]
    velocity_axes: Literal["Automatic", "EastNorth", "Grid"]
    file_velocity_unit: str
    file_time_unit: str
    file_length_unit: str
    file_level_unit: str


class PIVReader(TypedDict, total=False):
    frame_interval: float
    flip_v: bool
