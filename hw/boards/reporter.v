// Prints four counts in hexadecimal, as a line every INTERVAL clocks: 8 data bits, no parity.
module reporter #(
    parameter CLOCKS_PER_BIT = 104,
    parameter INTERVAL = 12_000_000
) (
    input clk,
    input rst,
    input [31:0] frames,
    input [31:0] fixed,
    input [31:0] failed,
    input [31:0] wrong,
    output tx
);
  localparam LENGTH = 63;
  localparam [8*LENGTH-1:0] LINE =
      "frames ######## fixed ######## failed ######## wrong ########\015\012";
  localparam [8*16-1:0] HEX = "fedcba9876543210";

  reg [$clog2(INTERVAL)-1:0] until_line;
  reg [$clog2(CLOCKS_PER_BIT)-1:0] until_bit;
  reg [5:0] characters_left;
  reg [3:0] bits_left;
  reg [127:0] digits;
  reg [8:0] shifter;

  wire [5:0] place = characters_left - 1;
  wire [7:0] character = LINE[8*place+:8];
  wire is_digit = character == "#";
  assign tx = shifter[0];

  always @(posedge clk)
    if (rst) begin
      until_line <= INTERVAL - 1;
      until_bit <= 0;
      characters_left <= 0;
      bits_left <= 0;
      shifter <= ~0;
    end else begin
      until_line <= until_line == 0 ? INTERVAL - 1 : until_line - 1;
      until_bit <= until_bit == 0 ? CLOCKS_PER_BIT - 1 : until_bit - 1;
      if (until_line == 0 && characters_left == 0) begin
        digits <= {frames, fixed, failed, wrong};
        characters_left <= LENGTH;
      end
      if (until_bit == 0 && bits_left != 0) begin
        shifter <= {1'b1, shifter[8:1]};
        bits_left <= bits_left - 1;
      end else if (until_bit == 0 && characters_left != 0) begin
        shifter <= {is_digit ? HEX[8*digits[127:124]+:8] : character, 1'b0};
        bits_left <= 9;
        characters_left <= place;
        if (is_digit) digits <= digits << 4;
      end
    end
endmodule
