`default_nettype none

// VCOM lies in the window after every write to it, and whenever anything but a load changes it.
module window_property (
    input wire       clk_i,
    input wire       given_i,  // bytes_lemma holds, and skips have been lawful
    input wire [1:0] phase_i,
    input wire       write_i,  // strobe: the host has written VCOM
    input wire       load_i,   // strobe: it has asked for VCOM to be loaded from MTP
    input wire [9:0] vcom_i,
    input wire [9:0] min_i,
    input wire [9:0] max_i
);
  localparam [1:0] RESET = 2'd0, LOADING = 2'd1;
  localparam WRITE_CLOCKS = 4, LOAD_CLOCKS = 24;

  wire [WRITE_CLOCKS:0] written;
  reg  [           4:0] loading = 0;
  reg  [           9:0] vcom_was = 0;

  history #(WRITE_CLOCKS) write_history (clk_i, write_i, written);

  always @(posedge clk_i) begin
    vcom_was <= vcom_i;
    loading  <= load_i ? LOAD_CLOCKS : loading - (loading != 0);
  end

  wire set = given_i && phase_i != RESET && phase_i != LOADING && min_i <= max_i &&
             (written[WRITE_CLOCKS] || vcom_i != vcom_was && loading == 0);

  wire window_fails = set && (vcom_i < min_i || vcom_i > max_i);
  wire window_trigger = set && written[WRITE_CLOCKS];
  wire window_by_ctl = set && !written[WRITE_CLOCKS];
endmodule
