"""Writes docs/properties.md from ServerManagerXML. With --check, fails if the page is stale."""

import sys
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs/properties.md"
PROXIES = [
    "LCSRidgeTracker",
    "FTLEField",
    "ScalarRidges",
    "LagrangianProbe",
    "MaterialSurface",
    "VortexBoundaries",
    "VariationalLCS",
    "AnalyticFlow",
    "NetCDFFlowReader",
    "PIVReader",
]

OPENING = """\
# Properties

<!-- Made by docs/scripts/properties.py from ServerManagerXML. Edit the XML. -->

Names are as pvpython spells them; the panel puts spaces between their words. Those in bold are on
the panel from the start, and the gear button shows the rest.

"""


def definition(name: str) -> Element:
    return ElementTree.parse(ROOT / f"ServerManagerXML/{name}.xml").getroot()[0][0]


def elements(proxy: Element) -> list[Element]:
    """What a proxy inherits, followed by what it adds."""
    base = proxy.get("base_proxyname")
    return (elements(definition(base)) if base else []) + list(proxy)


def properties(proxy: Element) -> dict[str, Element]:
    found: dict[str, Element] = {}
    for element in elements(proxy):
        if element.tag == "SubProxy":
            offered = properties(definition(element[0].attrib["proxyname"]))
            names = [exposed.attrib["name"] for exposed in element.iterfind("ExposedProperties/*")]
            found |= {name: offered[name] for name in names}
        elif element.tag.endswith("VectorProperty") and not element.get("information_only"):
            found[element.attrib["name"]] = element
    return found


def sections(proxy: Element) -> dict[str, list[str]]:
    """The names of the properties, under the panel's headings."""
    groups = [element for element in elements(proxy) if element.tag == "PropertyGroup"]
    named = {
        group.attrib["label"]: [p.attrib["name"] for p in group.iterfind("Property")]
        for group in groups
    }
    grouped = {name for names in named.values() for name in names}
    return {"": [name for name in properties(proxy) if name not in grouped]} | named


def hidden(proxy: Element) -> set[str]:
    """The properties that it inherits and has no use for."""
    groups = [element for element in elements(proxy) if element.get("panel_visibility") == "never"]
    return {p.attrib["name"] for group in groups for p in group.iterfind("Property")}


def words(element: Element) -> str:
    return " ".join(element.findtext("Documentation", "").split())


def row(element: Element) -> str:
    name = f"`{element.attrib['name']}`"
    default = element.attrib["default_values"].split(";")[-1]
    if element.find("ArraySelectionDomain") is not None and default:
        default = "all"
    entries = element.iterfind("EnumerationDomain/Entry")
    if choices := {entry.attrib["value"]: entry.attrib["text"] for entry in entries}:
        chosen = choices.pop(default)
        default = f"{chosen} (or {', '.join(choices.values())})"
    is_plain = element.get("panel_visibility") != "advanced"
    return f"| {f'**{name}**' if is_plain else name} | {default or 'empty'} | {words(element)} |\n"


def page() -> str:
    text = OPENING + "".join(f"- [{name}](#{name.lower()})\n" for name in PROXIES)
    listed = set()
    for name in PROXIES:
        proxy = definition(name)
        rows = {key: row(e) for key, e in properties(proxy).items() if key not in hidden(proxy)}
        text += f"\n## {name}\n\n{words(proxy)}\n"
        if shared := [f"`{key}`" for key in rows if rows[key] in listed]:
            text += f"\nIt shares these with {PROXIES[0]}: {', '.join(shared)}.\n"
        groups = sections(proxy)
        if shared:
            groups = {"": [*dict.fromkeys(key for keys in groups.values() for key in keys)]}
        for heading, keys in groups.items():
            if fresh := [rows[key] for key in keys if key in rows and rows[key] not in listed]:
                text += f"\n### {heading}\n" if heading else ""
                text += "\n| Property | Default | Meaning |\n|---|---|---|\n" + "".join(fresh)
        listed |= set(rows.values())
    return text


def main() -> None:
    if sys.argv[1:] != ["--check"]:
        PAGE.write_text(page())
    elif PAGE.read_text() != page():
        sys.exit("docs/properties.md is stale. Run python3 docs/scripts/properties.py.")


if __name__ == "__main__":
    main()
