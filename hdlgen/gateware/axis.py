"""The AXI4-Stream ports of a core."""

from amaranth import Module
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Member, Out


def axis_layout(lanes: int, column_bits: int) -> data.StructLayout:
    """One transfer, with a bit of `keep` for each lane."""
    columns = data.ArrayLayout(column_bits, lanes)
    return data.StructLayout({"columns": columns, "keep": lanes, "last": 1})


class Core(wiring.Component):
    """An encoder or a decoder, with the ports that its Verilog has.

    Frames that come back to back take at most `cycles_per_frame` clocks each, and a frame's first
    beat leaves at most `latency` clocks after it came.
    """

    cycles_per_frame: int
    latency: int

    def __init__(self, lanes: int, column_bits: int, **others: Member) -> None:
        self.lanes = lanes
        self.column_bits = column_bits
        widths = {"tdata": lanes * column_bits, "tkeep": lanes, "tlast": 1, "tvalid": 1}
        if lanes == 1:
            del widths["tkeep"]
        ports = {}
        for side, along, against in (("s", In, Out), ("m", Out, In)):
            ports |= {f"{side}_axis_{name}": along(width) for name, width in widths.items()}
            ports[f"{side}_axis_tready"] = against(1)
        super().__init__(ports | others)

    def _source(self, m: Module) -> stream.Interface:
        """The input ports, as a stream of transfers."""
        source = stream.Signature(axis_layout(self.lanes, self.column_bits)).create()
        m.d.comb += [
            source.payload.columns.eq(self.s_axis_tdata),
            source.payload.keep.eq(self.s_axis_tkeep if self.lanes > 1 else 1),
            source.payload.last.eq(self.s_axis_tlast),
            source.valid.eq(self.s_axis_tvalid),
            self.s_axis_tready.eq(source.ready),
        ]
        return source

    def _sink(self, m: Module) -> stream.Interface:
        """The output ports, likewise."""
        sink = stream.Signature(axis_layout(self.lanes, self.column_bits)).flip().create()
        m.d.comb += [
            self.m_axis_tdata.eq(sink.payload.columns),
            self.m_axis_tlast.eq(sink.payload.last),
            self.m_axis_tvalid.eq(sink.valid),
            sink.ready.eq(self.m_axis_tready),
        ]
        if self.lanes > 1:
            m.d.comb += self.m_axis_tkeep.eq(sink.payload.keep)
        return sink
