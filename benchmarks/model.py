"""The golden model's speed: RS(255,223) with 16 errors beside galois, and list decoding."""

import time
from collections.abc import Callable
from pathlib import Path

import galois
import numpy as np

import hdlgen
from hdlgen.algebra.field import Array

HW = Path(__file__).parents[1] / "hw"


def received(design: hdlgen.Design, count: int) -> tuple[Array, Array]:
    """Messages, and their codewords with as many errors as the decoder corrects."""
    rng, order = np.random.default_rng(0), design.code.alphabet.order
    messages = rng.integers(order, size=(count, design.k))
    words = design.encode(messages)
    for word in words:
        word[rng.permutation(design.n)[: design.radius]] ^= rng.integers(1, order, design.radius)
    return messages, words


def words_a_second(decode: Callable[[Array], Array], messages: Array, words: Array) -> float:
    """The best of three runs, in processor time, after one word that compiles the decoder."""
    decode(words[:1])
    seconds = []
    for _ in range(3):
        start = time.process_time()
        decoded = decode(words)
        seconds.append(time.process_time() - start)
        assert np.array_equal(decoded, messages)
    return len(words) / min(seconds)


def model_speed(design: hdlgen.Design, count: int) -> float:
    return words_a_second(lambda words: design.decode(words).messages, *received(design, count))


def main() -> None:
    design = hdlgen.load("g709", {"code.k": 223})
    peer = galois.ReedSolomon(255, 223, field=galois.GF(256, irreducible_poly=0x11D), c=0)
    ours = model_speed(design, 5000)
    theirs = words_a_second(peer.decode, *received(design, 50))
    print(f"RS(255,223), 16 errors: {ours:,.0f} words a second")
    print(f"galois {galois.__version__}: {theirs:,.0f} words a second; ratio {ours / theirs:.0f}")

    for name in "rs_63_31_list", "rs_255_63_sudan":
        design = hdlgen.load(HW / f"{name}.toml")
        milliseconds = 1000 / model_speed(design, 20)
        print(f"{design.code}, list at radius {design.radius}: {milliseconds:.1f} ms a word")


if __name__ == "__main__":
    main()
