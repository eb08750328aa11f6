// A MAX9666: eight gamma codes, a VCOM code and its window. They are set over I2C, and VCOM
// also by pulses on the CTL pin, which arrives here as four comparator outputs.
module gamma8 #(
    parameter CLK_HZ = 12_000_000
) (
    input  wire        clk,
    input  wire        reset_n,     // low while the digital supply is off; synchronous
    input  wire        scl_i,
    input  wire        sda_i,
    output wire        sda_o,       // 0 pulls SDA low
    input  wire        avdd_on,     // AVDD is 8 V or more
    input  wire        avdd_burn,   // AVDD is 15 V or more
    input  wire        ce,
    input  wire        ctl_low,     // under 0.36 DVDD
    input  wire        ctl_high,    // over 0.66 DVDD
    input  wire        ctl_ramp,    // over DVDD + 0.5 V
    input  wire        ctl_vpp,     // 15 V or more
    output wire        outputs_on,
    output wire [9:0]  vcom,
    output wire [79:0] gamma        // GMA0 is lowest
);
    localparam [6:0] ADDRESS = 7'h4F;
    localparam [7:0] FIRST_CODE = 8'h02, LAST_CODE = 8'h17;  // below them is the command
    localparam [7:0] MOV = 8'h01;

    // Places of the ten-bit words in a bank, in the order of the register map.
    localparam VCOMMIN = 0, VCOMMAX = 1, VCOM = 2, GMA0 = 3, WORDS = 11;
    localparam [10*WORDS-1:0] FACTORY = {
        10'h080, 10'h0C0, 10'h100, 10'h180,  // GMA7 to GMA4
        10'h280, 10'h300, 10'h340, 10'h380,  // GMA3 to GMA0
        10'h200, 10'h3FF, 10'h000            // VCOM, VCOMMAX, VCOMMIN
    };

    // Times, in clock cycles.
    localparam MS = CLK_HZ / 1000;
    localparam LOAD_TIME     = 280 * MS / 1000;  // under 400 us
    localparam BURN_PER_WORD = 20 * MS;          // under 32 ms
    localparam CE_TIME       = 400 * MS / 1000;  // under 1 ms
    localparam SETTLE_TIME   = 3 * MS / 1000;    // under the 10 us between pulses
    localparam PULSE_TIME    = 120 * MS / 1000;  // between 20 and 200 us
    localparam VPP_TIME      = 800 * MS / 1000;  // under 0.9 ms
    localparam GIVE_UP_TIME  = MS;               // no fall from the programming voltage is slower

    reg [10*WORDS-1:0] stored = FACTORY;  // nonvolatile, so it has no reset
    reg [10*WORDS-1:0] live;
    reg                loaded, burning;

    // Our choice: the upper limit wins if the two cross, and moving one does not move VCOM.
    function [9:0] in_window(input [9:0] code);
        begin
            in_window = code;
            if (in_window < live[10*VCOMMIN+:10]) in_window = live[10*VCOMMIN+:10];
            if (in_window > live[10*VCOMMAX+:10]) in_window = live[10*VCOMMAX+:10];
        end
    endfunction

    // The comparators and CE know nothing of the clock.
    localparam [3:0] MID = 4'b0000, LOW = 4'b0001, HIGH = 4'b0010, VPP = 4'b1110;
    reg [6:0] sense_early;
    reg       can_drive, can_burn, enable;
    reg [3:0] ctl_now;
    always @(posedge clk) begin
        sense_early <= {avdd_on, avdd_burn, ce, ctl_vpp, ctl_ramp, ctl_high, ctl_low};
        {can_drive, can_burn, enable, ctl_now} <= sense_early;
    end

    wire [7:0] rx_byte, tx_byte;
    wire       got_address, got_data, sent_data, accept, in_frame, sda_pull;
    byte_target #(.CLK_HZ(CLK_HZ), .DRIVE_NS(400)) bus (
        .clk(clk), .rst(!reset_n), .scl_pin(scl_i), .sda_pin(sda_i), .sda_pull(sda_pull),
        .rx_byte(rx_byte), .got_address(got_address), .got_data(got_data), .accept(accept),
        .tx_byte(tx_byte), .sent_data(sent_data), .in_frame(in_frame)
    );
    assign sda_o = !sda_pull;

    // ---- The CTL pin ----

    localparam [1:0] REST = 2'd0, PULSE = 2'd1, PROGRAM = 2'd2, FINISH = 2'd3;
    reg [1:0]  ctl_state;
    reg [3:0]  level;       // ctl_now without its glitches
    reg [31:0] unsettled;   // how long ctl_now has differed from level
    reg [31:0] level_age, ce_age;
    reg        granted;     // the waveform in progress is obeyed, and not just followed
    reg        had_pulse;   // the first pulse after power-up is not trusted

    // Our choice: too little AVDD for a burn shuts off the pulses as well.
    wire ctl_awake = loaded && ce_age == CE_TIME && can_burn;
    wire i2c_busy = in_frame || burning;
    wire ctl_busy = ctl_state != REST && granted;
    wire level_ends = ctl_now != level && unsettled == SETTLE_TIME;
    wire above_supply = ctl_now[2];

    // A pulse counts at its end: only then is it known not to be the foot of a programming ramp.
    wire pulse_done = ctl_state == PULSE && granted && level_ends && !above_supply
                      && level_age >= PULSE_TIME;
    // Our choice: a low pulse lowers the voltage, so it lowers the code.
    wire step_down = pulse_done && had_pulse && level == LOW && vcom != 10'h000;
    wire step_up   = pulse_done && had_pulse && level == HIGH && vcom != 10'h3FF;
    // Our choice: only the time at the top is measured, and not the slope of the ramp.
    wire ctl_store = ctl_busy && level == VPP && level_age == VPP_TIME;

    always @(posedge clk)
        if (!reset_n) begin
            ctl_state <= REST;
            level <= MID;
            {unsettled, level_age, ce_age, granted, had_pulse} <= 0;
        end else begin
            if (!enable) ce_age <= 0;
            else if (ce_age != CE_TIME) ce_age <= ce_age + 1;
            unsettled <= ctl_now == level || level_ends ? 0 : unsettled + 1;
            if (level_age != GIVE_UP_TIME) level_age <= level_age + 1;
            if (pulse_done) had_pulse <= 1'b1;

            if (level_ends) begin
                level <= ctl_now;
                level_age <= 0;
                if (ctl_state == REST) granted <= !i2c_busy;
                if (above_supply) ctl_state <= PROGRAM;
                else if (ctl_state == PROGRAM) ctl_state <= ctl_now == LOW ? FINISH : PROGRAM;
                else ctl_state <= ctl_now == MID ? REST : PULSE;
            end else if (ctl_state == PROGRAM && level == MID && level_age == GIVE_UP_TIME) begin
                ctl_state <= REST;  // the closing low never came
            end
            if (!ctl_awake) granted <= 1'b0;
        end

    // ---- The registers ----

    reg [7:0]  pointer;
    reg        want_pointer;  // the next byte written is the pointer
    reg [7:0]  first_byte;    // of a pair; it does nothing until the second arrives
    reg        have_first;
    reg [1:0]  burn_group;
    reg [31:0] load_left, burn_left;

    wire        at_code = pointer >= FIRST_CODE && pointer <= LAST_CODE;
    wire [31:0] place = {25'd0, pointer[7:1]} - 1;
    wire [9:0]  code_in = {first_byte[1:0], rx_byte};
    wire        pair_done = got_data && !want_pointer && pointer[0] && have_first;

    // Each half of a MOV's operand is {0, group, 1 for the stored bank}.
    // Our choice: a move onto itself and an unknown operation are acknowledged and do nothing.
    localparam [1:0] WINDOW_GROUP = 2'd0, VCOM_GROUP = 2'd1, GAMMA_GROUP = 2'd2;
    wire       move = pair_done && pointer == 8'h01 && first_byte == MOV;
    wire       move_valid = !rx_byte[7] && rx_byte[7:5] == rx_byte[3:1];
    wire [1:0] group = rx_byte[2:1];
    wire       recall = move && move_valid && rx_byte[4] && !rx_byte[0];
    wire       burn = move && move_valid && !rx_byte[4] && rx_byte[0];

    // A copy of one bank, with a group of its words taken from the other.
    function [10*WORDS-1:0] moved(input [1:0] which, input [10*WORDS-1:0] from, onto);
        begin
            moved = onto;
            case (which)
                WINDOW_GROUP: moved[10*VCOMMIN+:20] = from[10*VCOMMIN+:20];
                VCOM_GROUP:   moved[10*VCOM+:10] = from[10*VCOM+:10];
                GAMMA_GROUP:  moved[10*GMA0+:80] = from[10*GMA0+:80];
                default:      moved = from;
            endcase
        end
    endfunction
    wire [31:0] group_words = group == WINDOW_GROUP ? 2 : group == VCOM_GROUP ? 1 :
                              group == GAMMA_GROUP ? 8 : WORDS;

    wire available = loaded && !burning && !ctl_busy;
    assign accept = available && (got_address ? rx_byte[7:1] == ADDRESS : !move || move_valid);

    // Our choice: unused bits and the write-only command read as ones.
    wire [15:0] word_out = at_code ? {6'h3F, live[10*place+:10]} : 16'hFFFF;
    assign tx_byte = pointer[0] ? word_out[7:0] : word_out[15:8];

    always @(posedge clk)
        if (!reset_n) begin
            live <= FACTORY;
            {loaded, burning, pointer, want_pointer, first_byte, have_first} <= 0;
            {burn_group, burn_left} <= 0;
            load_left <= LOAD_TIME;
        end else if (!loaded) begin
            load_left <= load_left - 1;
            if (load_left == 0) {loaded, live} <= {1'b1, stored};
        end else if (burning) begin
            // Our choice: all is stored at the end, so a supply that fails spoils the whole burn.
            burn_left <= burn_left - 1;
            if (burn_left == 0 && can_burn) stored <= moved(burn_group, live, stored);
            if (burn_left == 0 || !can_burn) burning <= 1'b0;
        end else begin
            if (got_address) {want_pointer, have_first} <= 2'b10;
            if (got_data && want_pointer) {want_pointer, pointer} <= {1'b0, rx_byte};
            if (got_data && !want_pointer) {have_first, first_byte} <= {!pointer[0], rx_byte};
            // Stopping at the top keeps a long read from coming round to the registers again.
            if ((sent_data || got_data && !want_pointer) && pointer != 8'hFF)
                pointer <= pointer + 8'd1;

            if (pair_done && at_code)
                live[10*place+:10] <= place == VCOM ? in_window(code_in) : code_in;
            if (recall) live <= moved(group, stored, live);
            // Our choice: VCOM recalled alone must fit the window; recalled with it, it need not.
            if (recall && group == VCOM_GROUP) live[10*VCOM+:10] <= in_window(stored[10*VCOM+:10]);
            if (burn && can_burn) begin
                burning <= 1'b1;
                burn_group <= group;
                burn_left <= group_words * BURN_PER_WORD;
            end

            if (step_down) live[10*VCOM+:10] <= in_window(vcom - 10'd1);
            if (step_up) live[10*VCOM+:10] <= in_window(vcom + 10'd1);
            if (ctl_store) stored[10*VCOM+:10] <= vcom;
        end

    assign outputs_on = loaded && can_drive;
    assign vcom = live[10*VCOM+:10];
    assign gamma = live[10*GMA0+:80];
endmodule
