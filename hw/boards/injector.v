// What to add to each byte of a stream of frames. The frames get exactly 0, 1, ... MOST errors in
// turn, with pseudo-random places and values.
module injector #(
    parameter LENGTH = 204,
    parameter MOST = 9
) (
    input clk,
    input rst,
    input step,
    output [7:0] error
);
  wire [7:0] chance, value;
  pattern #(.SEED(31'h1b873593)) places (.clk(clk), .rst(rst), .step(step), .value(chance));
  pattern #(.SEED(31'h5bd1e995)) values (.clk(clk), .rst(rst), .step(step), .value(value));

  reg [7:0] bytes_left;
  reg [3:0] errors, errors_left;
  wire [3:0] next_errors = errors == MOST ? 0 : errors + 1;
  wire strikes = errors_left != 0 && (chance < 8 || errors_left == bytes_left);
  assign error = !strikes ? 0 : value != 0 ? value : 1;

  always @(posedge clk)
    if (rst) begin
      bytes_left <= LENGTH;
      errors <= 0;
      errors_left <= 0;
    end else if (step && bytes_left == 1) begin
      bytes_left <= LENGTH;
      errors <= next_errors;
      errors_left <= next_errors;
    end else if (step) begin
      bytes_left <= bytes_left - 1;
      errors_left <= errors_left - strikes;
    end
endmodule
