"""A loaded design, which is also the golden model's front door."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hdlgen.algebra.field import Array, Flags
from hdlgen.decoders.decoder import Decoded
from hdlgen.decoders.koetter_vardy import soft_decoder
from hdlgen.design.families import find_family
from hdlgen.design.keys import build
from hdlgen.design.settings import Source, Table, gather
from hdlgen.errors import InputError, unknown
from hdlgen.hardware import Hardware


class Design:
    """A code, its golden decoder and the options of its hardware. `load` makes one."""

    def __init__(self, settings: Table) -> None:
        self.settings = settings
        self.name: str = settings["name"]

        keys = dict(settings["code"])
        self._family = find_family(keys.pop("family", None))
        self.code = build("code", self._family.code, keys)

        keys = dict(settings["decoder"])
        algorithm, algorithms = keys.pop("algorithm", "auto"), self._family.algorithms
        if algorithm not in (choices := ["auto", *algorithms]):
            raise unknown("decoder.algorithm for this family:", algorithm, choices)
        self.algorithm: str = self._family.auto(self.code) if algorithm == "auto" else algorithm
        self.erasures = keys.pop("erasures", False)
        if not isinstance(self.erasures, bool):
            raise InputError(f"decoder.erasures must be true or false, not {self.erasures!r}")
        self.decoder = build("decoder", algorithms[self.algorithm], keys, self.code)

        self.hardware = build("hardware", Hardware, settings["hardware"])

    @property
    def n(self) -> int:
        """Symbols in a codeword."""
        return self.code.n

    @property
    def k(self) -> int:
        """Symbols in a message."""
        return self.code.k

    @property
    def radius(self) -> int:
        """The most errors that the decoder corrects."""
        return self.decoder.radius

    def encode(self, messages: ArrayLike) -> Array:
        """The codeword of one message, or of each message along the last axis."""
        batch, shape = self._batch(messages, "message", self.k)
        return self.code.encode(batch).reshape(*shape, self.n)

    def decode(self, words: ArrayLike, *, erased: ArrayLike | None = None) -> Decoded:
        """Decode one received word, or each word along the last axis.

        `erased` has a flag for each column, true where its value is unknown.
        """
        batch, shape = self._batch(words, "word", self.n)
        columns = self.code.columns
        flags = _flags(erased, (*shape, columns))
        return _reshaped(self.decoder.decode(batch, flags.reshape(-1, columns)), shape)

    def decode_soft(self, reliabilities: ArrayLike) -> Decoded:
        """Decode one word, or a batch, from `reliabilities[..., i, s]`.

        That is the probability that symbol i of the word is s, up to a factor for each i.
        """
        decoder = soft_decoder(self.decoder)
        array = decoder.checked(reliabilities)
        result = decoder.decode_soft(array.reshape(-1, *array.shape[-2:]))
        return _reshaped(result, array.shape[:-2])

    def analyze(self) -> dict[str, Any]:
        """The code's parameters, its distance bounds and what the decoder guarantees."""
        bounds = self._family.bounds(self.code)
        report = {
            "name": self.name,
            "family": self.settings["code"]["family"],
            "code": str(self.code),
            "n": self.n,
            "k": self.k,
            **self.code.describe(),
            "bounds": {bound.name: bound.value for bound in bounds},
            "witnesses": {bound.name: bound.witness for bound in bounds},
        }
        if cut_short := [bound.name for bound in bounds if not bound.witness.get("complete", True)]:
            report["cut_short"] = [
                f"the search for {name} reached its step limit; a better witness may exist"
                for name in cut_short
            ]
        if (distance := self._family.distance(self.code)) is not None:
            report["distance"] = distance
        return (
            report | {"algorithm": self.algorithm, "radius": self.radius} | self.decoder.describe()
        )

    def _batch(self, values: ArrayLike, kind: str, length: int) -> tuple[Array, tuple[int, ...]]:
        """`values` as checked rows of `length` symbols, and the shape that the rows had."""
        try:
            array = np.frombuffer(values, np.uint8) if type(values) is bytes else np.asarray(values)
        except ValueError:
            raise InputError(f"the {kind}s differ in length; each has {length} symbols") from None
        if array.shape[-1:] != (length,):
            raise InputError(f"a {kind} has {length} symbols, but the shape is {array.shape}")
        order = self.code.alphabet.order
        if array.dtype.kind not in "biu":
            raise InputError(f"symbols are integers from 0 to {order - 1}, not {array.dtype}")
        if array.size and not 0 <= int(array.min()) <= int(array.max()) < order:
            stray = int(array.min() if array.min() < 0 else array.max())
            raise InputError(f"symbol {stray} is out of range: symbols run from 0 to {order - 1}")
        return np.array(array, np.int64, order="C").reshape(-1, length), array.shape[:-1]


def _flags(erased: ArrayLike | None, shape: tuple[int, ...]) -> Flags:
    if erased is None:
        return np.zeros(shape, bool)
    expected = f"erased needs true or false for each column, in the shape {shape}"
    try:
        flags = np.asarray(erased)
    except ValueError:
        raise InputError(f"{expected}, but its rows differ in length") from None
    if flags.shape != shape:
        raise InputError(f"{expected}, not {flags.shape}")
    if flags.dtype != bool and not np.isin(flags, (0, 1)).all():
        raise InputError(f"{expected}, and not a list of positions")
    return np.ascontiguousarray(flags, bool)


def _reshaped(result: Decoded, shape: tuple[int, ...]) -> Decoded:
    """The outcome of a flat batch, in the `shape` that its words came in."""
    arrays = {name: array for name, array in vars(result).items() if array is not None}
    return replace(result, **{n: a.reshape(shape + a.shape[1:])[()] for n, a in arrays.items()})


def load(design: Source, overrides: Mapping[str, Any] | None = None) -> Design:
    """Load a preset by name, a TOML file by path, or a mapping shaped like such a file.

    `overrides` replaces single keys, as in `{"hardware.lanes": 4}`.
    """
    return Design(gather(design, overrides or {}))
