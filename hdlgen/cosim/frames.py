"""Frames, and how they travel as beats."""

from dataclasses import dataclass, field, fields

from hdlgen.cosim.script import Beat, Stream
from hdlgen.flow.bundle import Manifest
from hdlgen.gateware.lanes import beats
from hdlgen.gateware.pinout import Pinout


@dataclass(frozen=True)
class Frame:
    """Columns in wire order. In an expected frame, None stands for any value."""

    columns: list[int | None]
    fields: dict[str, int] = field(default_factory=dict)
    """What goes in with the first beat, or comes out with the last."""
    erased: frozenset[int] = frozenset()
    steady: frozenset[str] = frozenset()
    """The fields that come out with every beat."""


@dataclass(frozen=True)
class Trial:
    """A frame for a core, and what the model makes of it."""

    kind: str
    sent: Frame
    expected: Frame
    further: tuple[Frame, ...] = ()
    """The rest of a list."""

    @property
    def answers(self) -> list[Frame]:
        return [self.expected, *self.further]


@dataclass(frozen=True)
class Bus:
    """The two streams of a core. One that `counts` the columns is given a tlast of no use."""

    pinout: Pinout
    column_bits: int
    counts: bool = False

    @classmethod
    def of(cls, manifest: Manifest, kind: str) -> "Bus":
        pinout = Pinout(**{each.name: manifest[kind][each.name] for each in fields(Pinout)})
        counts = manifest["design"]["hardware"].get("framing") == "count"
        return cls(pinout, manifest["column_bits"], counts)

    @property
    def lanes(self) -> int:
        return len(self.pinout.data)

    @property
    def source(self) -> Stream:
        return self._stream("s_axis", "s_axis")

    @property
    def sink(self) -> Stream:
        return self._stream("m_axis", "m_axis", "status")

    def _stream(self, side: str, *prefixes: str) -> Stream:
        handshake = f"{side}_tvalid", f"{side}_tready"
        names = [name for name in self.pinout.ports if name.startswith(prefixes)]
        return Stream(*handshake, [name for name in names if name not in handshake])

    def length(self, *frames: Frame) -> int:
        """In beats."""
        return sum(beats(len(frame.columns), self.lanes) for frame in frames)

    def pack(self, frame: Frame) -> list[Beat]:
        """What a core must not read is all ones: spare lanes, and fields after the first beat."""
        pinout, packed = self.pinout, []
        blank = {name: (1 << pinout.ports[name]) - 1 for name in self.source.payload}

        def put(port: str, offset: int, width: int, value: int) -> None:
            beat[port] ^= (~value & (1 << width) - 1) << offset

        for start in range(0, len(frame.columns), self.lanes):
            beat, columns = blank.copy(), frame.columns[start : start + self.lanes]
            for lane, column in enumerate(columns):
                put("s_axis_tdata", pinout.data[lane], self.column_bits, column or 0)
                if pinout.erased:
                    put("s_axis_tuser", pinout.erased[lane], 1, start + lane in frame.erased)
            if "s_axis_tkeep" in beat:
                kept = {bit for bits in pinout.keep[: len(columns)] for bit in bits}
                beat["s_axis_tkeep"] = sum(1 << bit for bit in kept)
            for name, value in frame.fields.items() if start == 0 else ():
                put(*pinout.inputs[name], value)
            is_last = start + self.lanes >= len(frame.columns)
            beat["s_axis_tlast"] = int(start % 3 == 1 if self.counts else is_last)
            packed.append(beat)
        return packed

    def unpack(self, packed: list[Beat]) -> list[Frame]:
        """The whole frames among the beats. A lane that is left out in mid-frame reads as None."""
        frames: list[Frame] = []
        columns: list[int | None] = []
        history = []
        for beat in packed:
            for offset, bits in zip(self.pinout.data, self.pinout.keep, strict=True):
                is_kept = all(beat["m_axis_tkeep"] >> bit & 1 for bit in bits)
                columns.append(
                    _read(beat, "m_axis_tdata", offset, self.column_bits) if is_kept else None
                )
            history.append({name: _read(beat, *bits) for name, bits in self.pinout.outputs.items()})
            if beat["m_axis_tlast"]:
                while columns and columns[-1] is None:
                    columns.pop()
                last = history[-1]
                steady = {
                    name for name in last if all(each[name] == last[name] for each in history)
                }
                frames.append(Frame(columns, last, steady=frozenset(steady)))
                columns, history = [], []
        return frames


def _read(beat: Beat, port: str, offset: int, width: int) -> int:
    return beat[port] >> offset & (1 << width) - 1
