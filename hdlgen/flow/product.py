"""A matrix-product design in the terms of the gateware."""

from dataclasses import replace
from functools import partial
from math import perm

from hdlgen.decoders.decoder import Decoder
from hdlgen.decoders.matrix_product import MatrixProductDecoder
from hdlgen.decoders.unique import PlanDecoder
from hdlgen.design import Design
from hdlgen.errors import InputError
from hdlgen.gateware.corrector import Corrector
from hdlgen.gateware.framing import Framing
from hdlgen.gateware.product.spec import Constituent, ProductSpec, Step
from hdlgen.gateware.spec import Spec
from hdlgen.hardware import Hardware

MAX_DECODERS = 64
MAX_SYNDROME_BITS = 4096
"""In all the constituents' decoders."""
MAX_WINDOW_BITS = 16_384
"""Of the blocks that are held in registers, to be multiplied by polynomials."""


def product_framing(design: Design, framing: Framing) -> Framing:
    """The `framing`, with the list's size if the decoder makes one."""
    spec = product_spec(design)
    reports = {"list_size": len(spec.orders) * spec.frames()} if design.algorithm == "list" else {}
    return replace(framing, most_errors=min(spec.radius, spec.columns), reports=reports)


def product_spec(design: Design) -> ProductSpec:
    decoder = design.decoder
    assert isinstance(decoder, MatrixProductDecoder)
    _check(decoder, design.hardware)
    return ProductSpec(
        field=decoder.code.alphabet,
        columns=decoder.code.columns,
        radius=decoder.radius,
        constituents=tuple(_constituent(each, design.hardware) for each in decoder.decoders),
        orders=tuple(tuple(Step(s.block, s.factors) for s in order) for order in decoder.orders),
    )


def _constituent(decoder: Decoder, hardware: Hardware) -> Constituent:
    code = decoder.code
    framing = Framing(
        hardware=Hardware(solver=hardware.solver, multipliers=hardware.multipliers),
        columns=code.n,
        symbol_bits=code.symbol_bits,
        message_rows=(code.k,),
        most_errors=decoder.radius,
    )
    if not isinstance(decoder, PlanDecoder):
        raise InputError(f"there is no hardware that lists {code}; use a smaller decoder.radius")
    return Constituent(partial(Corrector, framing, [Spec(decoder.plan, code.n)]))


def _check(decoder: MatrixProductDecoder, hardware: Hardware) -> None:
    if hardware.lanes > 1:
        raise InputError("a matrix-product core takes one column a clock; use hardware.lanes = 1")
    code = decoder.code
    copies = {each: perm(code.rows, j + 1) for j, each in enumerate(code.constituents)}
    decoders, checks = sum(copies.values()), sum(n * c.run.count for c, n in copies.items())
    windows = 0 if code.is_constant else decoders * code.columns * code.symbol_bits
    for what, size, limit, fix in (
        ("decoders of constituents", decoders, MAX_DECODERS, "a smaller matrix"),
        ("bits of syndromes", checks * code.symbol_bits, MAX_SYNDROME_BITS, "fewer checks"),
        ("bits of registers for polynomials", windows, MAX_WINDOW_BITS, "shorter blocks"),
    ):
        if size > limit:
            raise InputError(
                f"this decoder needs {size} {what}, past the limit of {limit}; use {fix}. "
                "`analyze`, `encode` and `decode` still work"
            )
