# Turns a block that does nothing unless it is awake into a block on a gated clock. The two are the
# same, since the clock falls before `awake` can change. But Verilator evaluates all the logic behind
# an enable at every edge, and the logic behind a clock only when that clock rises.
s/always @\(posedge clk_i\) if \((awake|awake_i)\) begin$/always @(posedge (clk_i \& \1)) begin/
