// The demo on the iCEBreaker. The five LEDs of the snap-off section count frames.
module icebreaker #(
    parameter BAUD = 115_200,
    parameter LINES_PER_SECOND = 1
) (
    input clk,
    input button_n,
    output tx,
    output red_n,
    output green_n,
    output [4:0] leds
);
  wire [31:0] frames;
  wire is_wrong;
  assign {red_n, green_n, leds} = {!is_wrong, is_wrong, frames[18:14]};

  demo #(.CLOCK_HZ(12_000_000), .BAUD(BAUD), .LINES_PER_SECOND(LINES_PER_SECOND)) demo (
      .clk(clk),
      .restart(!button_n),
      .tx(tx),
      .frames(frames),
      .is_wrong(is_wrong)
  );
endmodule
