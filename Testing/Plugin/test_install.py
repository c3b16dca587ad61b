"""What is installed works from wherever it lies, and owes nothing to the build folder."""

import os
import shutil
import unittest

from commands import BUILD, ROOT, run, write_gyre
from support.harness import Case

CMAKE = os.environ["CMAKE"]


class Install(Case):
    def assert_works(self, prefix):
        for library in prefix.glob("lib/RidgeLCS/*.so"):
            self.assertNotIn(str(BUILD), run("ldd", library))
        for file in [prefix / "bin/ridgelcs-batch", *prefix.glob("lib/cmake/RidgeLCS/*.cmake")]:
            self.assertNotIn(str(ROOT), file.read_text())

        write_gyre(self.folder / "flow.pvd")
        printed = run(
            *["ridgelcs-batch", "flow.pvd", "-o", "lcs.pvd", "IntegrationTime=12"],
            cwd=self.folder,
            PATH=f"{prefix / 'bin'}:{os.environ['PATH']}",
        )
        self.assertRegex(printed, r"frame 1/1, time 0: [1-9]\d* cells")

    def test_prefix_and_a_program_built_against_it(self):
        run(CMAKE, "--install", BUILD, "--prefix", self.folder / "first")
        prefix = (self.folder / "first").rename(self.folder / "moved")
        self.assert_works(prefix)

        program = self.folder / "program"
        source = ROOT / "docs/examples/vtk-program"
        run(CMAKE, "-G", "Ninja", "-S", source, "-B", program, f"-DCMAKE_PREFIX_PATH={prefix}")
        run(CMAKE, "--build", program)
        self.assertRegex(run(program / "TrackGyre"), r"[1-9]\d* triangles")
        self.assertNotIn("Remoting", run("ldd", program / "TrackGyre"))

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "needs Debian's packaging tools")
    def test_debian_package(self):
        run(os.environ["CPACK"], "-B", self.folder, cwd=BUILD)
        (package,) = self.folder.glob("ridgelcs_*.deb")
        depends = run("dpkg-deb", "--field", package, "Depends")
        for needed in ("paraview (<<", "python3-paraview", "libhwy", "libgomp"):
            self.assertIn(needed, depends)
        run("dpkg-deb", "--extract", package, self.folder)
        self.assert_works(self.folder / "usr")

        # ParaView looks beside its own program, so a copy shows what it will do once installed.
        pvpython = shutil.copy(shutil.which("pvpython"), self.folder / "usr/bin")
        script = "from paraview.simple import *; print(LCSRidgeTracker(AnalyticFlow()).Resolution)"
        self.assertEqual(run(pvpython, "--disable-registry", "-c", script).strip(), "0")
