"""Encoders and decoders for error-correcting codes, in software and in Verilog.

The public API is what this module and `hdlgen.gateware` export.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hdlgen.errors import InputError

if TYPE_CHECKING:
    from hdlgen.design import Decoded, Design, load

__all__ = ["Decoded", "Design", "InputError", "load"]


def __getattr__(name: str) -> Any:
    # NumPy and Numba take a second to import, which `hdlgen --help` should not pay.
    if name in __all__:
        return getattr(import_module("hdlgen.design"), name)
    raise AttributeError(f"module 'hdlgen' has no attribute {name!r}")
