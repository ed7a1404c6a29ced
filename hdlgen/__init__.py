"""Encoders and decoders for error-correcting codes, in software and in Verilog.

The public API is what this module exports.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hdlgen.errors import InputError

if TYPE_CHECKING:
    from hdlgen.design import Decoded, Design, load
    from hdlgen.flow.cores import component

__all__ = ["Decoded", "Design", "InputError", "component", "load"]


def __getattr__(name: str) -> Any:
    # NumPy and Numba take a second to import, which `hdlgen --help` should not pay.
    if name in __all__:
        module = "hdlgen.flow.cores" if name == "component" else "hdlgen.design"
        return getattr(import_module(module), name)
    raise AttributeError(f"module 'hdlgen' has no attribute {name!r}")
