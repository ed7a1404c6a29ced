// Pseudo-random bytes: the sequence of x^31 + x^28 + 1, eight bits at a step.
module pattern #(
    parameter [30:0] SEED = 31'h2545f491
) (
    input clk,
    input rst,
    input step,
    output [7:0] value
);
  reg [30:0] state;
  assign value = state[7:0];

  always @(posedge clk)
    if (rst) state <= SEED;
    else if (step) state <= {state[22:0], state[30:23] ^ state[27:20]};
endmodule
