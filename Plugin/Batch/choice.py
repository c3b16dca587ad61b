"""Which filter makes the frames, and from which seeds."""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

from defaults import take_domain_defaults
from messages import BatchError
from paraview import simple
from products import PRODUCTS, Product, product_of
from readers import open_reader, paraviews_choice, require_readable
from record import Record, describe_input, first_file_of

# A record has these among its properties, unless the filter is the output's usual one.
FILTER, SEEDS = "--filter", "--seeds"


@dataclass(frozen=True)
class Choice:
    product: Product
    is_usual: bool
    seeds: Optional[Path]

    def entries(self) -> dict[str, str]:
        """For the record."""
        named = {} if self.is_usual else {FILTER: self.product.filter}
        return named | ({SEEDS: describe_input([self.seeds])} if self.seeds else {})

    def create(self, reader: Any) -> Any:
        inputs = {"Input": reader}
        if self.seeds:
            inputs["Seeds"] = open_reader(paraviews_choice(self.seeds), [self.seeds], {})
        created = getattr(simple, self.product.filter)(**inputs)
        take_domain_defaults(created)
        return created


def entries_in(record: Record) -> dict[str, str]:
    return {key: text for key, text in record.properties.items() if key in (FILTER, SEEDS)}


def choose(arguments: argparse.Namespace, earlier: Optional[Record]) -> Choice:
    """What the command line does not name stays as the record has it."""
    recorded = entries_in(earlier) if earlier else {}
    product = product_of(arguments.output, arguments.filter or recorded.get(FILTER))
    seeds = arguments.seeds and arguments.seeds.absolute()
    if not seeds and SEEDS in recorded and product.filter == recorded.get(FILTER):
        seeds = first_file_of(recorded[SEEDS])
    if seeds and product.filter not in ("LagrangianProbe", "MaterialSurface"):
        raise BatchError(f"{product.filter} takes no --seeds. Leave them out, or change --filter.")
    if not seeds and product.filter == "MaterialSurface":
        raise BatchError("MaterialSurface needs --seeds, a file with what it is to carry.")
    require_readable([seeds] if seeds else [])
    return Choice(product, product == PRODUCTS[arguments.output.suffix], seeds)
