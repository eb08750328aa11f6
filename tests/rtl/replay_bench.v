`default_nettype none

// Replays on a core what recorded_core.hpp wrote down in Verilator. After the first edge no output
// may hold X or Z, and each must be what Verilator gave. Define one of MAX9660, MAX9665 and MAX9672,
// and run it with +vectors=FILE.
module replay_bench;
  reg         clk = 1'b0;
  reg         scl, sda, dvdd_ok, avdd_on, avdd_burn, undefined, nvm_write, absent, slow_burn;
  reg         worn_out, refuse, stick_sda, clear_faults;
  reg  [15:0] refuse_byte;
  reg  [27:0] skip;
  wire        sda_pull, addressed, stored;
  wire [ 1:0] phase;
  wire [27:0] quiet;

  `define COMMON_PORTS \
      .clk_i(clk), .scl_i(scl), .sda_i(sda), .dvdd_ok_i(dvdd_ok), .avdd_on_i(avdd_on), \
      .avdd_burn_i(avdd_burn), .undefined_i(undefined), .nvm_write_i(nvm_write), \
      .absent_i(absent), .slow_burn_i(slow_burn), .worn_out_i(worn_out), .refuse_i(refuse), \
      .stick_sda_i(stick_sda), .clear_faults_i(clear_faults), .refuse_byte_i(refuse_byte), \
      .skip_i(skip), .nvm_code_i(code_in), .nvm_burns_i(burns_in), .sda_pull_o(sda_pull), \
      .addressed_o(addressed), .stored_o(stored), .phase_o(phase), .quiet_o(quiet), \
      .nvm_code_o(code_out), .nvm_burns_o(burns_out), .outputs_on_o(outputs_on), .dacs_o(dacs)
  `define COMMON_INPUTS \
      burns_in, code_in, skip, refuse_byte, clear_faults, stick_sda, refuse, worn_out, slow_burn, \
      absent, nvm_write, undefined, avdd_burn, avdd_on, dvdd_ok, sda, scl
  `define COMMON_OUTPUTS \
      dacs, outputs_on, burns_out, code_out, quiet, phase, stored, addressed, sda_pull

`ifdef MAX9660
  reg  [6:0] code_in;
  reg  [4:0] burns_in;
  wire [6:0] code_out, dacs;
  wire [4:0] burns_out;
  wire       outputs_on;

  max9660_core core (`COMMON_PORTS);
  `define INPUTS {`COMMON_INPUTS}
  `define OUTPUTS {`COMMON_OUTPUTS}
`else
  reg         hot, cool, wears_out;
  reg  [ 1:0] variant;
  reg  [ 9:0] code_in;
  reg  [15:0] burns_in;
  wire [ 4:0] pointer;
  wire [ 9:0] code_out, stored_code;
  wire [15:0] burns_out, stored_burns;

  `define TEN_BIT_PORTS `COMMON_PORTS, \
      .hot_i(hot), .cool_i(cool), .wears_out_i(wears_out), .variant_i(variant), .nvm_word_i(word), \
      .pointer_o(pointer), .stored_code_o(stored_code), .stored_burns_o(stored_burns), \
      .stored_word_o(stored_word)
  `define TEN_BIT_INPUTS word, variant, wears_out, cool, hot, `COMMON_INPUTS
  `define TEN_BIT_OUTPUTS stored_word, stored_burns, stored_code, pointer, `COMMON_OUTPUTS

`ifdef MAX9665
  reg          ce, low, high, ramp, vpp, typical;
  reg  [  3:0] word;
  wire [  3:0] stored_word;
  wire [ 10:0] outputs_on;
  wire [129:0] dacs;

  max9665_core core (
      `TEN_BIT_PORTS, .ce_i(ce), .ctl_low_i(low), .ctl_high_i(high), .ctl_ramp_i(ramp),
      .ctl_vpp_i(vpp), .typical_i(typical));
  `define INPUTS {typical, vpp, ramp, high, low, ce, `TEN_BIT_INPUTS}
  `define OUTPUTS {`TEN_BIT_OUTPUTS}
`else
  reg          a0;
  reg  [  4:0] word;
  wire [  4:0] stored_word;
  wire [ 16:0] outputs_on;
  wire [169:0] dacs;
  wire [189:0] registers;

  max9672_core core (`TEN_BIT_PORTS, .a0_i(a0), .registers_o(registers));
  `define INPUTS {a0, `TEN_BIT_INPUTS}
  `define OUTPUTS {registers, `TEN_BIT_OUTPUTS}
`endif
`endif

  reg [8*256-1:0] path;
  reg [    511:0] inputs, expected;
  integer file, edges, line = 0;

  initial begin
    if ($value$plusargs("vectors=%s", path)) file = $fopen(path, "r");
    while ($fscanf(file, "%d %b %b", edges, inputs, expected) == 3) begin
      line = line + 1;
      `INPUTS = inputs;
      repeat (edges) begin
        #1 clk = 1'b1;
        #1 clk = 1'b0;
      end
      if (`OUTPUTS !== expected) begin
        $display("FAILED at line %0d: outputs %b", line, `OUTPUTS);
        $finish(0);
      end
    end
    $display("replayed %0d lines", line);
    $finish(0);
  end
endmodule

`default_nettype wire
