"""Lagrangian coherent structures, by tracking the ridges of the finite-time Lyapunov exponent.

    import ridgelcs

    lcs = ridgelcs.track_ridges("currents.nc")
    lcs.plot()

The options are the ParaView plugin's properties, in lower case with underscores.
"""

from importlib.metadata import version

from .execution import Error, FlowWarning
from .filters import (
    Vortices,
    ftle_field,
    ftle_image,
    lagrangian_probe,
    material_surface,
    scalar_ridges,
    track_ridges,
    variational_lcs,
    vortex_boundaries,
)
from .flow import Flow
from .sources import analytic_flow, open_flow, open_netcdf, open_piv

__version__ = version("ridgelcs")
__all__ = [
    "Error",
    "Flow",
    "FlowWarning",
    "Vortices",
    "analytic_flow",
    "ftle_field",
    "ftle_image",
    "lagrangian_probe",
    "material_surface",
    "open_flow",
    "open_netcdf",
    "open_piv",
    "scalar_ridges",
    "track_ridges",
    "variational_lcs",
    "vortex_boundaries",
]
