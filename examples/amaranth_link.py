"""hdlgen's cores inside an Amaranth design of your own. Run it to simulate the design."""

from amaranth import Module
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out
from amaranth.sim import Simulator

import hdlgen

DESIGN = hdlgen.load("dvb", {"code.n": 16, "code.k": 12, "hardware.output": "message"})


class ProtectedLink(wiring.Component):
    """Carries bytes over a wire to which `noise` is added, and counts those that it repairs."""

    i: In(stream.Signature(8))
    o: Out(stream.Signature(8))
    noise: In(8)
    repaired: Out(16)

    def elaborate(self, platform):
        m = Module()
        m.submodules.encoder = encoder = hdlgen.component(DESIGN, "encoder")
        m.submodules.decoder = decoder = hdlgen.component(DESIGN, "decoder")
        m.d.comb += [
            # With tlast left low, a message ends after k bytes.
            encoder.s_axis_tdata.eq(self.i.payload),
            encoder.s_axis_tvalid.eq(self.i.valid),
            self.i.ready.eq(encoder.s_axis_tready),
            decoder.s_axis_tdata.eq(encoder.m_axis_tdata ^ self.noise),
            decoder.s_axis_tlast.eq(encoder.m_axis_tlast),
            decoder.s_axis_tvalid.eq(encoder.m_axis_tvalid),
            encoder.m_axis_tready.eq(decoder.s_axis_tready),
            self.o.payload.eq(decoder.m_axis_tdata),
            self.o.valid.eq(decoder.m_axis_tvalid),
            decoder.m_axis_tready.eq(self.o.ready),
        ]
        with m.If(self.o.valid & self.o.ready & decoder.m_axis_tlast):
            m.d.sync += self.repaired.eq(self.repaired + decoder.status_errors)
        return m


def main():
    link, text = ProtectedLink(), b"Two bytes of each frame are spoiled."

    async def send(context):
        context.set(link.i.valid, 1)
        for byte in text:
            context.set(link.i.payload, byte)
            await context.tick().until(link.i.ready)
        context.set(link.i.valid, 0)

    async def spoil(context):
        for _ in range(6):
            await context.tick().repeat(7)
            context.set(link.noise, 0x55)
            await context.tick()
            context.set(link.noise, 0)

    async def receive(context):
        context.set(link.o.ready, 1)
        received = [await context.tick().sample(link.o.payload).until(link.o.valid) for _ in text]
        print(bytes(byte for (byte,) in received).decode())
        print(context.get(link.repaired), "bytes were repaired.")

    simulator = Simulator(link)
    simulator.add_clock(1e-8)
    simulator.add_testbench(send)
    simulator.add_testbench(spoil)
    simulator.add_testbench(receive)
    simulator.run()


if __name__ == "__main__":
    main()
