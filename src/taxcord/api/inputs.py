"""What every public function takes as input, and the one way to read it."""

from taxcord.read.load import load, load_optional_taxonomy, prepare
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput

__all__ = [
    "InputOptions",
    "TaxonomyInput",
    "TreeInput",
    "load",
    "load_optional_taxonomy",
    "prepare",
]
