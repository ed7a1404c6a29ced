// A decoder that hdlgen did not make: RS(15,13) over GF(16), which corrects one symbol.
// It takes a frame, and then gives it back. m_axis_tuser marks a frame that it could not correct.
module single_error (
    input clk,
    input rst,
    input [3:0] s_axis_tdata,
    input s_axis_tlast,
    input s_axis_tvalid,
    output s_axis_tready,
    output [3:0] m_axis_tdata,
    output m_axis_tuser,
    output m_axis_tlast,
    output reg m_axis_tvalid,
    input m_axis_tready
);
  function [3:0] times_a(input [3:0] value);  // modulo x^4 + x + 1
    times_a = {value[2:0], 1'b0} ^ (value[3] ? 4'b0011 : 4'b0000);
  endfunction

  reg [3:0] frame[0:14];
  reg [3:0] index, s0, s1;

  // An error e in symbol i gives s0 = e and s1 = e a^(14 - i), so s1 a^(i + 1) = s0.
  assign s_axis_tready = !m_axis_tvalid;
  assign m_axis_tdata = frame[index] ^ (times_a(s1) == s0 ? s0 : 4'd0);
  assign m_axis_tuser = (s0 == 0) != (s1 == 0);
  assign m_axis_tlast = index == 14;

  always @(posedge clk)
    if (rst || (m_axis_tvalid && m_axis_tready && m_axis_tlast))
      {m_axis_tvalid, index, s0, s1} <= 0;
    else if (s_axis_tvalid && s_axis_tready) begin
      frame[index] <= s_axis_tdata;
      s0 <= s0 ^ s_axis_tdata;
      s1 <= times_a(s1) ^ s_axis_tdata;
      index <= s_axis_tlast ? 0 : index + 1;
      m_axis_tvalid <= s_axis_tlast;
    end else if (m_axis_tvalid && m_axis_tready) begin
      s1 <= times_a(s1);
      index <= index + 1;
    end
endmodule
