"""Frames, and how they travel as beats."""

from dataclasses import dataclass, field

from hdlgen.cosim.script import Beat, Stream


@dataclass(frozen=True)
class Frame:
    """Columns in wire order. In an expected frame, None stands for any value."""

    columns: list[int | None]
    status: dict[str, int] = field(default_factory=dict)
    """Other ports, on the last beat."""


@dataclass(frozen=True)
class Trial:
    """A frame for a core, and what the model makes of it."""

    kind: str
    sent: Frame
    expected: Frame


@dataclass(frozen=True)
class Bus:
    """The two streams of a core with these `ports`."""

    lanes: int
    column_bits: int
    ports: dict[str, int]

    @property
    def source(self) -> Stream:
        return self._stream("s_axis", "s_axis")

    @property
    def sink(self) -> Stream:
        return self._stream("m_axis", "m_axis", "status")

    def _stream(self, side: str, *prefixes: str) -> Stream:
        handshake = f"{side}_tvalid", f"{side}_tready"
        names = [name for name in self.ports if name.startswith(prefixes)]
        return Stream(*handshake, [name for name in names if name not in handshake])

    def length(self, frame: Frame) -> int:
        """In beats."""
        return -(-len(frame.columns) // self.lanes)

    def pack(self, frame: Frame) -> list[Beat]:
        beats = []
        for start in range(0, len(frame.columns), self.lanes):
            columns = frame.columns[start : start + self.lanes]
            # A core must not read the lanes that are not kept, so they hold ones.
            data = -1
            for column in reversed(columns):
                data = data << self.column_bits | (column or 0)
            beat = {
                "s_axis_tdata": data % (1 << self.ports["s_axis_tdata"]),
                "s_axis_tkeep": (1 << len(columns)) - 1,
                "s_axis_tlast": int(start + self.lanes >= len(frame.columns)),
            }
            beats.append({name: value for name, value in beat.items() if name in self.ports})
        return beats

    def unpack(self, beats: list[Beat]) -> list[Frame]:
        """The whole frames among `beats`. A lane that is left out in mid-frame reads as None."""
        frames, columns = [], []
        for beat in beats:
            keep = beat.get("m_axis_tkeep", 1)
            for lane in range(keep.bit_length() if beat["m_axis_tlast"] else self.lanes):
                column = (beat["m_axis_tdata"] >> lane * self.column_bits) % (1 << self.column_bits)
                columns.append(column if keep >> lane & 1 else None)
            if beat["m_axis_tlast"]:
                status = {name: value for name, value in beat.items() if name.startswith("status")}
                frames.append(Frame(columns, status))
                columns = []
        return frames
