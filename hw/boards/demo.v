// pattern -> encoder -> injector -> decoder -> the same pattern, with the counts on a UART.
module demo #(
    parameter CLOCK_HZ = 12_000_000,
    parameter BAUD = 115_200,
    parameter LINES_PER_SECOND = 1
) (
    input clk,
    input restart,  // may be asynchronous
    output tx,
    output reg [31:0] frames,
    output reg is_wrong  // some frame has been, since the last restart
);
  localparam N = 204, RADIUS = 8;

  // The reset lasts 255 clocks: an iCE40's block RAM is not ready straight after configuration.
  reg [1:0] restarting = 0;
  reg [7:0] age = 0;
  reg rst = 1;
  always @(posedge clk) begin
    restarting <= {restarting[0], restart};
    age <= restarting[1] ? 0 : age + !(&age);
    rst <= !(&age);
  end

  wire [7:0] message, codeword, error, decoded, expected;
  wire message_ready, codeword_valid, codeword_ready, codeword_last;
  wire decoded_valid, decoded_last, decoded_failed;
  wire [3:0] decoded_errors;

  pattern source (.clk(clk), .rst(rst), .step(message_ready), .value(message));

  link_encoder encoder (
      .clk(clk),
      .rst(rst),
      .s_axis_tdata(message),
      .s_axis_tlast(1'b0),  // a message also ends after 188 bytes
      .s_axis_tvalid(1'b1),
      .s_axis_tready(message_ready),
      .m_axis_tdata(codeword),
      .m_axis_tlast(codeword_last),
      .m_axis_tvalid(codeword_valid),
      .m_axis_tready(codeword_ready)
  );

  injector #(.LENGTH(N), .MOST(RADIUS + 1)) channel (
      .clk(clk),
      .rst(rst),
      .step(codeword_valid && codeword_ready),
      .error(error)
  );

  link_decoder decoder (
      .clk(clk),
      .rst(rst),
      .s_axis_tdata(codeword ^ error),
      .s_axis_tlast(codeword_last),
      .s_axis_tvalid(codeword_valid),
      .s_axis_tready(codeword_ready),
      .m_axis_tdata(decoded),
      .m_axis_tlast(decoded_last),
      .m_axis_tvalid(decoded_valid),
      .m_axis_tready(1'b1),
      .status_failed(decoded_failed),
      .status_errors(decoded_errors)
  );

  pattern replay (.clk(clk), .rst(rst), .step(decoded_valid), .value(expected));

  // A frame past the radius is never wrong: once in a long while it lies near another codeword.
  reg [31:0] fixed, failed, wrong;
  reg [3:0] injected;
  reg differed;
  wire differs = differed || decoded != expected;
  wire is_mistaken =
      injected <= RADIUS && (differs || decoded_failed || decoded_errors != injected);

  always @(posedge clk)
    if (rst) {frames, fixed, failed, wrong, injected, differed, is_wrong} <= 0;
    else if (decoded_valid && decoded_last) begin
      frames <= frames + 1;
      fixed <= fixed + decoded_errors;
      failed <= failed + decoded_failed;
      if (is_mistaken) {wrong, is_wrong} <= {wrong + 32'd1, 1'b1};
      injected <= injected > RADIUS ? 0 : injected + 1;
      differed <= 0;
    end else if (decoded_valid) differed <= differs;

  reporter #(
      .CLOCKS_PER_BIT((CLOCK_HZ + BAUD / 2) / BAUD),
      .INTERVAL(CLOCK_HZ / LINES_PER_SECOND)
  ) uart (
      .clk(clk),
      .rst(rst),
      .frames(frames),
      .fixed(fixed),
      .failed(failed),
      .wrong(wrong),
      .tx(tx)
  );
endmodule
