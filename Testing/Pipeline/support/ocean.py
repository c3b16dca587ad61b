"""One flow, written as each model or archive would write it.

It is a saddle at 20 E, 40 N, linear in longitude and latitude, whose rate grows with time.
"""

import numpy as np
from netCDF4 import Dataset

DEGREE = 6371e3 * np.pi / 180
DAY = 86400
DAYS = np.arange(4.0)
LON, LAT = np.linspace(17, 23, 25), np.linspace(38, 42, 21)
EAST, NORTH = {"units": "degrees_east"}, {"units": "degrees_north"}
METRES, SPEED = {"units": "m"}, {"units": "m s-1"}
TIME = ("time", DAYS, {"units": "days since 2020-01-01"})
AXES = {"lat": ("lat", LAT, NORTH), "lon": ("lon", LON, EAST)}
# Over the first two days, per day.
FTLE = 0.8


def saddle(x, y):
    """In m/s at each day, from metres. Its directions of stretching are oblique to the axes."""
    rate = np.reshape(0.6 + 0.2 * DAYS, [-1] + [1] * np.ndim(x)) / DAY
    return rate * (0.8 * x + 0.6 * y), rate * (0.6 * x - 0.8 * y)


def current(lon, lat):
    return saddle((lon - 20) * DEGREE * np.cos(np.radians(40)), (lat - 40) * DEGREE)


U, V = current(*np.meshgrid(LON, LAT))


def write(path, form="NETCDF3_CLASSIC", about=None, **variables):
    """Each variable is (dimensions, values, attributes), and may add a type. Nothing is packed."""
    with Dataset(path, "w", format=form) as file:
        file.setncatts(about or {})
        for name, (dimensions, values, attributes, *kind) in variables.items():
            for dimension, size in zip(dimensions.split(), np.shape(values)):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            fill = attributes.get("_FillValue")
            variable = file.createVariable(
                name, *kind or ["f8"], dimensions.split(), fill_value=fill
            )
            variable.set_auto_maskandscale(False)
            variable.setncatts({key: attributes[key] for key in attributes.keys() - {"_FillValue"}})
            variable[...] = values
    return str(path)


def pair(dimensions="time lat lon", change=lambda a: a, names="uo vo", **attributes):
    return {
        name: (dimensions, change(values), SPEED | attributes)
        for name, values in zip(names.split(), (U, V))
    }


def plain(folder, name="a.nc", **changes):
    return [write(folder / name, **{"time": TIME, **AXES, **pair()} | changes)]


def timed(name, units, per_day, **attributes):
    def form(folder):
        time = {name: (name, per_day * DAYS + 5, {"units": units} | attributes)}
        return [write(folder / "a.nc", **time, **AXES, **pair(f"{name} lat lon"))]

    return form


def named(names, **attributes):
    return lambda folder: [
        write(folder / "a.nc", time=TIME, **AXES, **pair(names=names, **attributes))
    ]


def file_a_day(folder):
    """Neither the names nor the order given are the order of time."""
    epochs = ["2020-02-28", "2020-2-29 00:00:00", "2020-03-01T02:00:00+02:00", "2020-03-02 0:0 UTC"]
    return [
        write(
            folder / f"{9 - day}.nc",
            time=("time", [0], {"units": f"hours since {epochs[day]}"}),
            **AXES,
            **pair(change=lambda a, day=day: a[[day]]),
        )
        for day in (2, 0, 3, 1)
    ]


def longitude_first(folder):
    return plain(folder, **pair("time lon lat", lambda a: a.swapaxes(1, 2)))


def north_first(folder):
    return plain(folder, lat=("lat", LAT[::-1], NORTH), **pair(change=lambda a: a[:, ::-1]))


def file_a_component(folder):
    parts = pair(change=lambda a: np.where(LON > 22.6, -9999, a), _FillValue=-9999)
    return [write(folder / f"{n}.nc", time=TIME, **AXES, **{n: parts[n]}) for n in parts]


def packed(folder):
    packing = {"units": "cm/s", "scale_factor": 0.02, "add_offset": 3.0, "_FillValue": -32767}
    parts = {
        name: (
            "time lat lon",
            np.where(LON > 22.6, -32767, np.round((100 * values - 3) / 0.02)),
            packing | {"standard_name": f"{way}ward_sea_water_velocity"},
            "i2",
        )
        for name, way, values in (("a", "east", U), ("b", "north", V))
    }
    return [write(folder / "a.nc", "NETCDF4", time=TIME, **AXES, **parts)]


def scalar_depth(folder):
    depth = ("", 0.49, METRES | {"positive": "down"})
    return [write(folder / "a.nc", depth=depth, time=TIME, **AXES, **pair(coordinates="depth"))]


def turned(i, j):
    """The places of a grid that is turned by 30 degrees, and the components along its axes."""

    def place(i, j):
        cos, sin = np.cos(np.pi / 6), np.sin(np.pi / 6)
        return 20 + 0.2 * (cos * i - sin * j) / np.cos(np.radians(40)), 40 + 0.2 * (
            sin * i + cos * j
        )

    i, j = np.meshgrid(i - 9, j - 8)
    lon, lat = place(i, j)
    axes = []
    for ahead in (place(i + 1e-5, j), place(i, j + 1e-5)):
        step = np.stack([(ahead[0] - lon) * np.cos(np.radians(lat)), ahead[1] - lat], -1)
        axes.append(step / np.linalg.norm(step, axis=-1, keepdims=True))
    along = np.linalg.solve(np.stack(axes, -1)[None], np.stack(current(lon, lat), -1)[..., None])
    return lon, lat, along[..., 0, 0], along[..., 1, 0]


COLUMNS, ROWS = np.arange(19.0), np.arange(17.0)


def located(dimensions, points, x, y):
    return {x: (dimensions, points[0], EAST), y: (dimensions, points[1], NORTH)}


def curvilinear(folder, fill=None, names="u v", standard="{}_sea_water_velocity"):
    lon, lat, *parts = turned(COLUMNS, ROWS)
    for values in (lon, lat, *parts) if fill is not None else ():
        values[..., :4, :5] = values[..., 11:13, 13:16] = fill
    variables = located("y x", (lon, lat), "lon", "lat")
    for name, axis, values in zip(names.split(), "xy", parts):
        about = {"coordinates": "lon lat", "standard_name": standard.format(axis)}
        variables[name] = ("time y x", values, SPEED | about)
    return [write(folder / "a.nc", time=TIME, **variables)]


def nemo(folder):
    time = ("time_counter", DAY * DAYS, {"units": "seconds since 1900-01-01"})
    files = []
    for axis, name in enumerate(("vozocrtx", "vomecrty")):
        points = turned(COLUMNS + 0.5 * (axis == 0), ROWS + 0.5 * (axis == 1))
        about = SPEED | {"coordinates": "nav_lon nav_lat"}
        variables = located("y x", points, "nav_lon", "nav_lat")
        variables[name] = ("time_counter y x", points[2 + axis], about)
        files.append(write(folder / f"grid_{'UV'[axis]}.nc", time_counter=time, **variables))
    return files


def c_grid(faces, u_dimensions, v_dimensions, centres, names="u v"):
    """Only the centres have coordinates."""
    u, v = turned(faces(COLUMNS), ROWS)[2], turned(COLUMNS, faces(ROWS))[3]
    parts = zip(names.split(), (u_dimensions, v_dimensions), (u, v))
    return located(centres, turned(COLUMNS, ROWS), "lon_rho", "lat_rho") | {
        name: (f"time {dimensions}", values, SPEED) for name, dimensions, values in parts
    }


def inner(points):
    return points[:-1] + 0.5


def outer(points):
    return np.append(points, points[-1] + 1) - 0.5


def roms(folder):
    variables = c_grid(inner, "eta_u xi_u", "eta_v xi_v", "eta_rho xi_rho")
    variables |= located("eta_u xi_u", turned(inner(COLUMNS), ROWS), "lon_u", "lat_u")
    variables |= located("eta_v xi_v", turned(COLUMNS, inner(ROWS)), "lon_v", "lat_v")
    return [write(folder / "his.nc", time=TIME, **variables)]


def croco(folder):
    """With its grid in a file of its own, and no epoch."""
    variables = c_grid(inner, "eta_rho xi_u", "eta_v xi_rho", "eta_rho xi_rho")
    grid = {name: variables.pop(name) for name in ("lon_rho", "lat_rho")}
    time = ("time", DAY * DAYS, {"units": "second"})
    return [write(folder / "his.nc", time=time, **variables), write(folder / "grd.nc", **grid)]


def roms_subset(folder):
    variables = c_grid(lambda points: points + 0.5, "eta_u xi_u", "eta_v xi_v", "eta_rho xi_rho")
    for name, offset in (("lon", 20.0), ("lat", 40.0)):
        dimensions, values, about = variables[f"{name}_rho"]
        packing = {"scale_factor": 1e-6, "add_offset": offset}
        variables[f"{name}_rho"] = (dimensions, (values - offset) * 1e6, about | packing, "i4")
        for point in "uv":
            variables[f"{name}_{point}"] = (f"eta_{point} xi_{point}", 0 * values, about)
    return [write(folder / "a.nc", time=TIME, **variables)]


def sgrid(folder):
    """Only the topology tells that each face comes before its centre."""
    variables = c_grid(lambda points: points - 0.5, "nf me", "ne mf", "nf mf")
    topology = {
        "cf_role": "grid_topology",
        "node_dimensions": "me ne",
        "face_dimensions": "mf: me (padding: high) nf: ne (padding: high)",
    }
    return [write(folder / "a.nc", time=TIME, grid=("", 0, topology, "i4"), **variables)]


def wrf(folder):
    centres = "south_north west_east"
    faces = ("south_north west_east_stag", "south_north_stag west_east")
    given = c_grid(outer, *faces, centres, "U V")
    variables = {name: ("Time" + given[name][0][4:], *given[name][1:]) for name in "UV"}
    for name, own in (("XLONG", "lon_rho"), ("XLAT", "lat_rho")):
        variables[name] = (f"Time {centres}", [given[own][1]] * 4, given[own][2])
    dates = np.array([list(f"2020-01-0{day + 1}_00:00:00") for day in range(4)], "S1")
    times = ("Time DateStrLen", dates, {}, "S1")
    return [write(folder / "wrfout.nc", about={"MAP_PROJ": 1}, Times=times, **variables)]


def mitgcm(folder):
    west, south = np.linspace(16.875, 23.125, 26), np.linspace(37.9, 42.1, 22)
    axes = {"X": (LON, EAST), "Xp1": (west, EAST), "Y": (LAT, NORTH), "Yp1": (south, NORTH)}
    variables = {name: (name, *axis) for name, axis in axes.items()}
    variables["U"] = ("T Y Xp1", current(*np.meshgrid(west, LAT))[0], SPEED)
    variables["V"] = ("T Yp1 X", current(*np.meshgrid(LON, south))[1], SPEED)
    return [write(folder / "state.nc", T=("T", DAY * DAYS, {"units": "s"}), **variables)]


def pop(folder):
    points = turned(COLUMNS + 0.5, ROWS + 0.5)
    variables = located("nlat nlon", turned(COLUMNS, ROWS), "TLONG", "TLAT")
    variables |= located("nlat nlon", points, "ULONG", "ULAT")
    for name, values in zip(("UVEL", "VVEL"), points[2:]):
        about = {"units": "centimeter/s", "coordinates": "ULONG ULAT"}
        variables[name] = ("time nlat nlon", 100 * values, about)
    time = ("time", DAYS, {"units": "days since 0000-01-01 00:00:00", "calendar": "noleap"})
    return [write(folder / "a.nc", time=time, **variables)]


def triangles():
    lon, lat = (values.ravel() for values in np.meshgrid(LON, LAT))
    jitter = np.random.default_rng(1).uniform(-0.04, 0.04, (2, lon.size))
    first = np.arange(lon.size).reshape(len(LAT), -1)[:-1, :-1].ravel()
    quads = first[:, None] + [0, 1, len(LON) + 1, len(LON)]
    return lon + jitter[0], lat + jitter[1], quads, np.vstack([quads[:, :3], quads[:, [0, 3, 2]]])


def fvcom(folder):
    lon, lat, _, faces = triangles()
    middles = lon[faces].mean(1), lat[faces].mean(1)
    variables = located("node", (lon, lat), "lon", "lat") | located("nele", middles, "lonc", "latc")
    for name, values in zip("uv", current(*middles)):
        variables[name] = ("time nele", values, SPEED | {"coordinates": "lonc latc"})
        variables[f"{name}wind_speed"] = ("time nele", 0 * values + 9, SPEED)
    return [
        write(folder / "a.nc", time=TIME, nv=("three nele", faces.T + 1, {}, "i4"), **variables)
    ]


def ugrid(folder):
    """Quadrilaterals beside triangles, with velocity on the nodes."""
    lon, lat, quads, faces = triangles()
    halves = faces.reshape(2, -1, 3)[:, 200:].reshape(-1, 3)
    table = np.vstack([quads[:200], np.column_stack([halves, 0 * halves[:, 0] - 9])])
    mesh = {"face_node_connectivity": "corners", "node_coordinates": "mx my"}
    variables = located("n", (lon, lat), "mx", "my") | {
        "mesh": ("", 0, mesh | {"cf_role": "mesh_topology"}, "i4"),
        "corners": ("f most", table, {"_FillValue": -9}, "i4"),
    }
    for name, axis, values in zip(("ucx", "ucy"), "xy", current(lon, lat)):
        about = {"standard_name": f"sea_water_{axis}_velocity", "mesh": "mesh", "location": "node"}
        variables[name] = ("time n", values, SPEED | about)
    return [write(folder / "a.nc", time=TIME, **variables)]


def cartesian(folder):
    x, y = np.linspace(-50, 50, 11), np.linspace(-40, 40, 9)
    variables = {"x": ("x", x, {"units": "km"}), "y": ("y", y, {"units": "km"}), "time": TIME}
    for name, values in zip("uv", saddle(*np.meshgrid(1e3 * x, 1e3 * y))):
        variables[name] = ("time y x", 100 * values, {"units": "cm/s"})
    return [write(folder / "a.nc", **variables)]


def layered(folder, level, rates, w, w_about, **others):
    """Each level stretches along x at its own rate a day. w is in its units a day."""
    _, rate, y, x = np.meshgrid(DAYS, rates, LAT - 40, LON - 20, indexing="ij")
    dimensions = "time level lat lon"
    variables = {
        "u": (dimensions, rate * x * DEGREE * np.cos(np.radians(40)) / DAY, SPEED),
        "v": (dimensions, -0.05 * y * DEGREE / DAY, SPEED),
        "w": (dimensions, 0 * x + w / DAY, w_about),
    }
    variables |= {"time": TIME, "level": ("level", *level), **AXES, **others}
    return [write(folder / "a.nc", **variables)]
