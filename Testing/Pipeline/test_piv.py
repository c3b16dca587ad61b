"""PIV Reader gives one flow from each program's export, however the file was saved."""

import re

import numpy as np
from paraview import simple
from support import meshes, sources
from support.harness import Case, execute, field

# In mm, from the top row down.
X, Y = (values.ravel() for values in np.meshgrid(np.arange(-10, 10.1), np.arange(8, -8.1, -1)))
# In mm/s: a saddle of rate 5 a second.
U, V = 4 * X + 3 * Y, 3 * X - 4 * Y
DROPPED = (np.abs(X - 1) < 1.5) & (np.abs(Y - 0.5) < 1)
BODY = (X > 4) & (Y > 2)


def table(header, separator, *columns):
    rows = (separator.join(f"{value:.7g}" for value in row) for row in zip(*columns))
    return "\n".join([header, *rows]) + "\n"


def spoiled(value, scale=1e-3):
    return (np.where(DROPPED | BODY, value, scale * part) for part in (U, V))


FORMATS = {
    "insight.vec": table(
        'TITLE="a, b" VARIABLES="X mm", "Y mm", "U m/s", "V m/s", "CHC", ZONE I=21, J=17, F=POINT',
        *(", ", X, Y, *spoiled(0.3), np.where(DROPPED | BODY, -1, 1)),
    ),
    "openpiv.txt": table("# x\ty\tu\tv\tflags\tmask", "\t", X, Y, *spoiled(99, 1), DROPPED, BODY),
    "pivlab.txt": table(
        "PIVlab, ASCII chart output\nFRAME: 1, conversion factor xy (px -> m): 0.5\n"
        "x [mm],y [mm],u [m/s],v [m/s],Vector type [-]",
        *(",", X, Y, *spoiled(np.nan), np.where(BODY, 0, 1 + DROPPED)),
    ),
    "davis8.txt": table(
        '#DaVis 8.1.6 2D-vector 32 17 21 "position" "mm" "position" "mm" "velocity" "m/s"',
        *("\t", X, Y, *spoiled(0)),
    ),
    "davis10.csv": table("x [mm];y [mm];Velocity u [m/s];Velocity v [m/s]", ";", X, Y, *spoiled(0)),
}


def separated(text, separator, decimal="."):
    def row(match):
        return separator.join(re.split(r"[,;\t] ?", match[0])).replace(".", decimal)

    return re.sub(r"(?m)^[-\d].*", row, text)


def shuffled(text):
    lines = text.splitlines(keepends=True)
    return "".join(lines[: -X.size] + list(np.random.default_rng(2).permutation(lines[-X.size :])))


SAVINGS = {
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "byte order mark": lambda text: "\ufeff" + text,
    "no last line end": str.rstrip,
    "title rows": lambda text: "Run 7, tank 2\n12.03.2021\n\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n\n", 30) + ";;;;\n \n",
    "commas": lambda text: separated(text, ","),
    "blanks": lambda text: separated(text, "   "),
    "decimal commas and semicolons": lambda text: separated(text, ";", ","),
    "decimal commas and tabs": lambda text: separated(text, "\t", ","),
    "decimal commas and blanks": lambda text: separated(text, " ", ","),
    "any order": shuffled,
}


class PivCase(Case):
    def reader(self, *texts, name="a.txt", **properties):
        paths = [self.folder / f"{number}{name}" for number in range(len(texts))]
        for path, text in zip(paths, texts):
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return simple.PIVReader(
            FileName=list(map(str, paths)), **{"FrameInterval": 0.1} | properties
        )

    def assert_saddle(self, output, scale=1):
        x, y, _ = output.points.T
        expected = scale * np.column_stack([4 * x + 3 * y, 3 * x - 4 * y, 0 * x])
        expected[(x > 4) & (y > 2)] = np.nan
        np.testing.assert_allclose(output["velocity"], expected, rtol=0, atol=1e-4 * scale)

    def assert_says(self, output, kind, *words):
        self.assertEqual(output.log.count("ERROR"), kind == "ERROR", output.log)
        self.assertEqual(len(output) == 0, kind == "ERROR")
        self.assert_mentioned([output.log], kind, *words)


class Formats(PivCase):
    def test_dropouts_are_filled_and_bodies_are_solid(self):
        for name, text in FORMATS.items():
            with self.subTest(name):
                reader = self.reader(text, text, text, name=name)
                self.assertEqual(list(reader.TimestepValues), [0, 0.1, 0.2])
                output = execute(reader)
                self.assert_saddle(output)
                self.assertEqual(output["Filled"].sum(), DROPPED.sum())
                box = [-1, 1, -1, 1, 0, 0]
                found = field(reader, IntegrationTime=0.2, SamplingBounds=box, Resolution=4)
                self.assert_field(found, 5, 2e-3)

    def test_however_it_was_saved(self):
        for name, text in FORMATS.items():
            for saving, change in SAVINGS.items():
                with self.subTest(name=name, saving=saving):
                    self.assert_saddle(execute(self.reader(change(text))))

    def test_the_thin_parts_of_a_body_are_solid_too(self):
        unseen = BODY | ((X == 10) & (Y > -6))
        header = FORMATS["davis8.txt"].splitlines()[0]
        parts = (np.where(unseen, 0, part + 0.5) for part in (U, V))
        output = execute(self.reader(table(header, "\t", X, Y, *parts)))
        self.assertEqual(np.isnan(output["velocity"][:, 0]).sum(), unseen.sum())
        self.assert_says(output, "Warning", int(unseen.sum()), "solid")

    def test_a_column_of_remarks_is_passed_over(self):
        text = FORMATS["pivlab.txt"].replace("[-]", "[-],remark")
        self.assert_saddle(execute(self.reader(re.sub(r"(?m),\d$", r"\g<0>,run 7", text))))

    def test_displacements_in_pixels(self):
        insight = FORMATS["insight.vec"].replace(" mm", " pixel").replace("m/s", "pixel")
        timed = insight.replace("ZONE", 'DATASETAUXDATA MicrosecondsPerDeltaT="500" ZONE')
        self.assert_saddle(execute(self.reader(timed)), 2)
        pivlab = FORMATS["pivlab.txt"].replace("[mm]", "[px]").replace("m/s", "px/frame")
        output = execute(self.reader(pivlab))
        self.assert_saddle(output, 0.01)
        self.assert_says(output, "Warning", "displacements", "Frame Interval")

    def test_files_are_read_in_natural_order(self):
        texts = [table("x y u v", " ", X, Y, 0 * X + number, 0 * X) for number in range(12)]
        reader = self.reader(*texts, FrameInterval=0)
        reader.FileName = sorted(reader.FileName)
        self.assert_says(execute(reader), "Warning", "Frame Interval")
        self.assertEqual([execute(reader, t)["velocity"][0, 0] for t in range(12)], [*range(12)])
        reader.FileName = reader.FileName[:5]
        self.assert_says(execute(reader), "Warning", "evenly")

    def test_a_csv_file_still_opens_as_a_table(self):
        path = self.folder / "a.csv"
        path.write_text(table("x,y,u,v", ",", X, Y, U, V))
        self.assertEqual(simple.OpenDataFile(str(path)).GetXMLName(), "CSVReader")
        self.assert_refused(field(simple.OpenDataFile(str(path))), "PIV Reader")


class Faults(PivCase):
    def test_v_in_image_axes(self):
        def mirrored_vortex(points, _):
            x, y, z = points.T
            return np.exp(-(x**2 + y**2) / 20)[:, None] * np.column_stack([-y, -x, z])

        u, v, _ = mirrored_vortex(np.column_stack([X, Y, 0 * X]), 0).T
        reader = self.reader(table("x y u v", " ", X, Y, u, v))
        self.assert_says(execute(reader), "Warning", "divergence", "Flip V")
        reader.FlipV = 1
        self.assert_quiet(execute(reader))
        image = sources.flowing(meshes.image([-10, 10, -8, 8, 0, 0], [20, 16, 0]), mirrored_vortex)
        self.assert_warned(
            field(image, IntegrationTime=1, Resolution=8), "divergence", "PIV Reader"
        )

    def test_each_fault_is_named(self):
        good, insight = FORMATS["pivlab.txt"], FORMATS["insight.vec"]
        for text, *words in [
            ("", "no rows"),
            (good.encode("utf-16"), "UTF-16"),
            (insight.replace("U m/s", "Speed"), "header"),
            (good[:-12], "Line 360", "cut short"),
            (insight[: insight.rindex("\n", 0, -1)], 357, 356),
            (good.replace("\n-9,7,", "\n-9,seven,"), "Line 26", "seven"),
            (good.replace("\n-10,8,", "\nn/a,8,"), "Line 4", "n/a"),
            (good.replace("\n-", "\n\u2212"), "Line 4", "column 1"),
            (separated(good, ",", ","), "commas|fields"),
            (separated(good, ";").replace("\n-9;7;", "\n-9;1,007;"), "thousands"),
            (good + good[good.rindex("\n", 0, -1) :], "two vectors"),
            (good.replace("[mm]", "[px]"), "px", "m/s"),
            (table("x y u v", " ", X + 0.02 * Y, Y, U, V), "no grid"),
        ]:
            with self.subTest(words):
                self.assert_says(execute(self.reader(text)), "ERROR", "a.txt", *words)

    def test_frames_of_another_grid(self):
        reader = self.reader(*(table("x y u v", " ", X + shift, Y, U, V) for shift in (0, 1)))
        self.assert_refused(field(reader, IntegrationTime=0.1), "1a.txt has another grid")

    def test_a_file_past_the_limit_is_not_read(self):
        reader = self.reader(FORMATS["openpiv.txt"], "")
        with open(reader.FileName[1], "wb") as file:
            file.truncate(257 << 20)
        reader.FrameInterval = 1
        self.assert_says(execute(reader), "ERROR", "1a.txt", 256)
