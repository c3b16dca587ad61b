"""Every Python example in the manual runs, and what is generated is current."""

import re
import textwrap

from commands import BUILD, ROOT, run
from matplotlib.image import imread
from paraview import simple
from support import harness
from support.harness import Case, execute

PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md")), *ROOT.glob("Data/**/*.md")]
EXAMPLE = re.compile(r"^( *)```python\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!\w+:)([^)#]+)")
PREAMBLE = "from paraview.simple import *\nLoadPlugin({!r}, ns=globals())\n"


class Manual(Case):
    def test_examples(self):
        """The examples of a page run in order, as one script, beside Data and build."""
        scripts = {
            page: "".join(textwrap.dedent(code) for _, code in EXAMPLE.findall(page.read_text()))
            for page in PAGES
        }
        self.assertTrue(any(scripts.values()))
        for page, script in scripts.items():
            if not script:
                continue
            with self.subTest(page.name):
                folder = self.folder / "-".join(page.relative_to(ROOT).parts)
                folder.mkdir()
                (folder / "Data").symlink_to(ROOT / "Data")
                (folder / "build").symlink_to(BUILD)
                (folder / "page.py").write_text(PREAMBLE.format(harness.plugin) + script)
                printed = run("pvpython", "--disable-registry", "page.py", cwd=folder)
                self.assertNotIn("WARN|", printed)

    def test_links_lead_to_files(self):
        for page in PAGES:
            prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
            for target in LINK.findall(prose):
                self.assertTrue((page.parent / target).exists(), f"{page.name} links to {target}")

    def test_property_reference_is_current(self):
        run("python3", ROOT / "docs/scripts/properties.py", "--check")

    def test_demo_draws_both_directions(self):
        run(
            "pvbatch",
            "--disable-registry",
            ROOT / "docs/examples/demo.py",
            harness.plugin,
            self.folder,
        )
        surface = execute(simple.OpenDataFile(str(self.folder / "lcs.vtp")))
        self.assertEqual(set(surface["Direction"]), {1, -1})
        red, _, blue = imread(self.folder / "lcs.png").T[:3]
        self.assertGreater((blue > red + 0.15).mean(), 0.03)
        self.assertGreater((red > blue + 0.15).mean(), 0.03)
