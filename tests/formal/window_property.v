`default_nettype none

// VCOM lies in the window after every write to it, and whenever anything but a load changes it.
module window_property (
    input wire       clk_i,
    input wire       given_i,  // bytes_lemma and load_lemma hold
    input wire       write_i,  // strobe: the host has written VCOM
    input wire       loading_i,
    input wire [9:0] vcom_i,
    input wire [9:0] min_i,
    input wire [9:0] max_i
);
  localparam WRITE_CLOCKS = 4;

  wire [WRITE_CLOCKS:0] written;
  reg  [           9:0] vcom_was = 0;

  history #(WRITE_CLOCKS) write_history (clk_i, write_i, written);

  always @(posedge clk_i) vcom_was <= vcom_i;

  wire set = given_i && !loading_i && min_i <= max_i &&
             (written[WRITE_CLOCKS] || vcom_i != vcom_was);

  wire window_fails = set && (vcom_i < min_i || vcom_i > max_i);
  wire window_trigger = set && written[WRITE_CLOCKS];
  wire window_by_ctl_trigger = set && !written[WRITE_CLOCKS];
endmodule
