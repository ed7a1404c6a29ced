"""One small design of each family, and some with options, for the runs that take many of them."""

from pathlib import Path

import hdlgen

HW = Path(__file__).parents[1] / "hw"

_RS = {"family": "rs", "n": 15, "k": 11, "field_poly": 0x13}
_OPTIONS = {"lanes": 2, "variable_length": True, "variable_strength": True, "counts": True}
_STRICT = {"interface": "strict", "user_bits": 2, "on_failure": "passthrough"}

SOURCES = {
    "rs": {"code": _RS},
    "rs_options": {
        "code": _RS,
        "decoder": {"erasures": True},
        "hardware": _OPTIONS | {"output": "message"},
    },
    "bch": {
        "code": {"family": "bch", "n": 31, "t": 3, "field_poly": 0x25},
        "hardware": _STRICT | {"lanes": 3},
    },
    "cyclic": HW / "cyclic_17_9.toml",
    "irs": {
        "code": {"family": "irs", "n": 7, "k": 3, "depth": 2, "field_poly": 0xB},
        "decoder": {"algorithm": "collaborative"},
    },
    "qc": HW / "qc_2x31_interleaved.toml",
    "spectral": HW / "spectral_2x31.toml",
    "grs": {
        "code": {"family": "grs", "k": 3, "field_poly": 0xB, "locators": [1, 0, 5, 2, 7, 3, 6]}
    },
    "matrix_product": {
        "code": {"family": "matrix_product", "n": 7, "k": [5, 3], "field_poly": 0xB}
        | {"matrix": [[1, 1], [0, 1]]}
    },
    "list": {
        "code": {"family": "rs", "n": 7, "k": 2, "field_poly": 0xB},
        "decoder": {"algorithm": "sudan"},
    },
}


def load(name: str) -> hdlgen.Design:
    source = SOURCES[name]
    return hdlgen.load(source | {"name": f"small_{name}"} if isinstance(source, dict) else source)
