`default_nettype none

// MAX9660: one 7-bit VCOM code, and 30 one-time slots. The ports are described in docs/cores.md.
module max9660_core #(
    parameter CLK_HZ = 12_000_000
) (
    input  wire        clk_i,
    input  wire        scl_i,
    input  wire        sda_i,
    output wire        sda_pull_o,
    input  wire        dvdd_ok_i,
    input  wire        avdd_on_i,
    input  wire        avdd_burn_i,

    input  wire        undefined_i,

    output reg  [ 1:0] phase_o,
    output wire        addressed_o,
    output reg  [ 6:0] dacs_o,
    output wire        outputs_on_o,

    output reg  [ 6:0] nvm_code_o,
    output reg  [ 4:0] nvm_burns_o,
    input  wire        nvm_write_i,
    input  wire [ 6:0] nvm_code_i,
    input  wire [ 4:0] nvm_burns_i,
    output wire        stored_o,

    input  wire        absent_i,
    input  wire        slow_burn_i,
    input  wire        worn_out_i,
    input  wire        refuse_i,
    input  wire [15:0] refuse_byte_i,
    input  wire        stick_sda_i,
    input  wire        clear_faults_i,

    input  wire [27:0] skip_i,
    output wire [27:0] quiet_o
);
  localparam [1:0] RESET = 2'd0, LOADING = 2'd1, READY = 2'd2, BURNING = 2'd3;
  localparam [6:0] ADDRESS = 7'h4f, FACTORY_CODE = 7'd64;
  localparam [4:0] SLOTS = 5'd30;
  localparam BITS = $clog2(CLK_HZ);
  localparam LOAD = CLK_HZ / 100_000 - 1, BURN = CLK_HZ / 2 - 1, SLOW_BURN = CLK_HZ - 1;

  wire dvdd_ok, avdd_on, avdd_burn, inputs_settled;

  max96xx_synchroniser #(.WIDTH(3)) comparators (
      .clk_i(clk_i), .bits_i({dvdd_ok_i, avdd_on_i, avdd_burn_i}),
      .bits_o({dvdd_ok, avdd_on, avdd_burn}), .settled_o(inputs_settled));

  wire [7:0] received;
  wire [6:0] code = received[7:1];
  wire       to_dac = received[0];
  wire       loaded = phase_o == READY || phase_o == BURNING;
  wire       write, bus_settled, unused_begin, unused_read;

  max96xx_i2c_target #(.CLK_HZ(CLK_HZ)) bus (
      .clk_i(clk_i), .reset_i(!dvdd_ok), .scl_i(scl_i), .sda_i(sda_i), .sda_pull_o(sda_pull_o),
      .address_i(ADDRESS), .answer_i(loaded && !absent_i), .addressed_o(addressed_o),
      .begin_o(unused_begin), .byte_o(received),
      .accept_i(to_dac || phase_o == READY && nvm_burns_o < SLOTS),  // M60-2
      .write_o(write), .read_byte_i({dacs_o, undefined_i}), .read_o(unused_read),
      .refuse_i(refuse_i), .refuse_byte_i(refuse_byte_i), .stick_sda_i(stick_sda_i),
      .clear_faults_i(clear_faults_i), .settled_o(bus_settled));

  reg  [ 6:0] burn_code_q;
  reg         slow_q;
  wire        burn = write && !to_dac && avdd_burn;
  wire        done;
  wire [27:0] timer_quiet;

  max96xx_timer #(.CLK_HZ(CLK_HZ), .BITS(BITS)) timer (
      .clk_i(clk_i), .run_i(phase_o == LOADING || phase_o == BURNING),
      .last_i(!loaded ? LOAD[BITS-1:0] : slow_q ? SLOW_BURN[BITS-1:0] : BURN[BITS-1:0]),
      .done_o(done), .skip_i(skip_i), .quiet_o(timer_quiet));

  assign stored_o     = done && phase_o == BURNING && dvdd_ok && avdd_burn;
  assign outputs_on_o = loaded && avdd_on;
  assign quiet_o      = inputs_settled && bus_settled ? timer_quiet : 28'd0;

  initial begin
    {burn_code_q, slow_q} = 0;
    {phase_o, dacs_o, nvm_code_o, nvm_burns_o} = {RESET, 7'd0, FACTORY_CODE, 5'd0};
  end

  always @(posedge clk_i) begin
    if (!dvdd_ok) phase_o <= RESET;
    else
      case (phase_o)
        RESET:   phase_o <= LOADING;
        LOADING: if (done) phase_o <= READY;
        READY:   if (burn) phase_o <= BURNING;
        BURNING: if (done || !avdd_burn) phase_o <= READY;
      endcase

    if (phase_o == RESET && dvdd_ok) dacs_o <= nvm_code_o;
    else if (write && to_dac) dacs_o <= code;

    if (burn) {burn_code_q, slow_q} <= {code, slow_burn_i};

    if (nvm_write_i) {nvm_code_o, nvm_burns_o} <= {nvm_code_i, nvm_burns_i};
    else if (stored_o) begin
      if (!worn_out_i) nvm_code_o <= burn_code_q;
      nvm_burns_o <= nvm_burns_o + 1'b1;
    end
  end
endmodule

`default_nettype wire
