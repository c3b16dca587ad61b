"""Advects the seeds of FOLDER/sea.npz with Parcels' compiled RK4, and prints the seconds.

python run_parcels.py FOLDER
"""

import os
import sys
import time
from pathlib import Path

import numpy as np
import parcels

# Parcels takes a degree to be 60 nautical miles, and RidgeLCS a part of a sphere of 6,371 km.
TO_ITS_METRES = 1852 * 60 / (6371e3 * np.pi / 180)


def advected(fields, seeds, duration, step):
    particles = parcels.ParticleSet(
        fields, parcels.JITParticle, lon=seeds[:, 0], lat=seeds[:, 1], lonlatdepth_dtype=np.float64
    )
    kernel = particles.Kernel(parcels.AdvectionRK4)
    # The first step, in which it compiles its kernel, is not timed.
    particles.execute(kernel, runtime=step, dt=step, verbose_progress=False)
    began = time.perf_counter()
    particles.execute(kernel, runtime=duration - step, dt=step, verbose_progress=False)
    seconds = (time.perf_counter() - began) * duration / (duration - step)
    # Its lon and lat are those before the last step.
    return np.column_stack([particles.lon_nextloop, particles.lat_nextloop]), seconds


if __name__ == "__main__":
    os.environ["CC"] = "gcc"
    folder = Path(sys.argv[1])
    sea = np.load(folder / "sea.npz")
    velocity = (TO_ITS_METRES * sea["velocity"]).astype("f4")
    fields = parcels.FieldSet.from_data(
        {"U": velocity[..., 0].copy(), "V": velocity[..., 1].copy()},
        {"lon": sea["lon"], "lat": sea["lat"], "time": sea["times"]},
        mesh="spherical",
    )
    ends, seconds = advected(fields, sea["seeds"], float(sea["duration"]), float(sea["step"]))
    np.save(folder / "parcels.npy", ends)
    print(seconds)
