"""Compares what a core did with the model and with its manifest."""

from collections.abc import Iterator
from itertools import accumulate

from hdlgen.cosim.frames import Bus, Frame, Trial
from hdlgen.cosim.script import Record


def difference(expected: Frame, seen: Frame) -> str | None:
    """The first way in which a frame is not as `expected`."""
    for column, (wanted, found) in enumerate(zip(expected.columns, seen.columns, strict=False)):
        if wanted not in (None, found):
            shown = "not kept" if found is None else f"{found:#x}"
            return f"symbol {column} is {shown}, where the model has {wanted:#x}"
    if len(seen.columns) != len(expected.columns):
        return f"it has {len(seen.columns)} symbols, where the model has {len(expected.columns)}"
    for name, wanted in expected.status.items():
        if seen.status[name] != wanted:
            return f"{name} is {seen.status[name]}, where the model has {wanted}"
    return None


def mismatches(bus: Bus, trials: list[Trial], record: Record) -> Iterator[tuple[int, str]]:
    """Each trial that went wrong, by its index, and how."""
    frames = bus.unpack(record.beats)
    for index, (trial, frame) in enumerate(zip(trials, frames, strict=False)):
        if found := difference(trial.expected, frame):
            yield index, found
    stuck_at, awaited = len(frames), sum(bus.length(trial.expected) for trial in trials)
    if record.fault:
        yield min(stuck_at, len(trials) - 1), record.fault
    elif len(record.beats) > awaited:
        yield len(trials) - 1, "more beats came out after it"


def delays(
    bus: Bus, trials: list[Trial], record: Record, cycles_per_frame: int, latency: int
) -> Iterator[tuple[int, str]]:
    """The trials of a run without pauses that took longer than promised."""
    firsts_in = [0, *accumulate(bus.length(trial.sent) for trial in trials)]
    firsts_out = [0, *accumulate(bus.length(trial.expected) for trial in trials)]
    for index in range(len(trials)):
        entered, left = record.sent_at[firsts_in[index]], record.received_at[firsts_out[index]]
        if left - entered > latency:
            yield index, f"its latency is {left - entered} clocks, past the manifest's {latency}"
        if entered > index * cycles_per_frame:
            late = entered - index * cycles_per_frame
            yield index, f"it started {late} clocks late for {cycles_per_frame} clocks a frame"
