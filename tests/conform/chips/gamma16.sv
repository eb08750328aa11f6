// A MAX9674: sixteen gamma codes and a VCOM code, each held in three banks. The host writes
// the staged bank, the DAC bank drives the outputs, and the stored bank outlives the power.
module gamma16 #(
    parameter int CLK_HZ = 16_000_000
) (
    input  logic         clk,
    input  logic         rst,         // high while the digital supply is off
    input  logic         scl,
    input  logic         sda_in,
    output logic         sda_oe,      // 1 pulls SDA low
    input  logic         a0,
    input  logic         avdd_ok,     // AVDD is 8 V or more
    input  logic         avdd_burn,   // AVDD is 15 V or more
    input  logic         hot,         // the die is at 165 C or more
    input  logic         cool,        // the die is at 150 C or less
    output logic         outputs_on,  // VCOM is driven
    output logic [15:0]  gamma_on,
    output logic [9:0]   vcom,
    output logic [159:0] gamma        // GMA1 is lowest
);
    `include "regs.svh"

    // Times, in clock cycles. Even with every word changed a burn takes 297 of the 500 ms allowed.
    localparam int MS = CLK_HZ / 1000;
    localparam int LOAD_TIME = 180 * MS / 1000;
    localparam int BURN_BASE = 31 * MS;
    localparam int BURN_PER_WORD = 14 * MS;

    logic [10*WORDS-1:0] stored = FACTORY;  // nonvolatile, so it has no reset
    logic [10*WORDS-1:0] staged;
    logic [10*VCOM+9:0]  dac;               // the limits have no DAC

    logic [5:0] pointer;
    logic       want_pointer;   // the next byte written is the pointer
    logic       second_byte;    // of a word, in either direction
    logic [1:0] write_mode;     // kept from a word's first byte
    logic [1:0] top_bits;       // likewise
    logic [1:0] action;         // the write mode of the word that ended a cycle ago
    logic [3:0] junk;           // fills the bits of a read that mean nothing
    logic       loaded, burning, overheated;
    int         load_left, burn_left;

    // The comparators know nothing of the clock.
    logic [3:0] sense_early;
    logic       can_drive, can_burn, is_hot, is_cool;
    always_ff @(posedge clk) begin
        sense_early <= {avdd_ok, avdd_burn, hot, cool};
        {can_drive, can_burn, is_hot, is_cool} <= sense_early;
    end

    logic [7:0] rx_byte, tx_byte;
    logic       got_address, got_data, sent_data, accept, unused_in_frame;
    byte_target #(.CLK_HZ(CLK_HZ), .DRIVE_NS(700)) bus (
        .clk, .rst, .scl_pin(scl), .sda_pin(sda_in), .sda_pull(sda_oe),
        .rx_byte, .got_address, .got_data, .accept, .tx_byte, .sent_data,
        .in_frame(unused_in_frame)
    );

    // Our choice: the bus is also refused during the load at power-up.
    wire available = loaded && !burning;
    wire our_address = rx_byte[7:1] == {6'b111010, a0};
    assign accept = available && (got_data || our_address);

    // An address's place in a bank, or WORDS if it has no register.
    function automatic int place_of(input logic [5:0] address);
        if (address <= ADDR_GMA16) return {26'd0, address};
        if (address == ADDR_VCOM) return VCOM;
        if (address == ADDR_VCOMMIN) return VCOMMIN;
        if (address == ADDR_VCOMMAX) return VCOMMAX;
        return WORDS;
    endfunction

    // Our choice: the staged limits are the ones in force, and the upper wins if they cross.
    function automatic logic [9:0] in_window(input logic [9:0] code);
        logic [9:0] raised;
        raised = code < staged[10*VCOMMIN+:10] ? staged[10*VCOMMIN+:10] : code;
        return raised > staged[10*VCOMMAX+:10] ? staged[10*VCOMMAX+:10] : raised;
    endfunction

    function automatic int words_changed(input logic [10*WORDS-1:0] difference);
        int count;
        count = 0;
        for (int i = 0; i < WORDS; i++) if (difference[10*i+:10] != 0) count++;
        return count;
    endfunction

    wire [31:0] place = place_of(pointer);
    wire [31:0] recall_place = place_of(rx_byte[5:0]);
    wire [5:0]  next_pointer = pointer >= ADDR_LAST ? ADDR_PARKED : pointer + 6'd1;
    wire [9:0]  code_in = {top_bits, rx_byte};

    // Our choice: a read shows the staged bank, and a reserved address gives junk.
    wire [9:0]  code_out = place < WORDS ? staged[10*place+:10] : {junk[1:0], junk, junk};
    wire [15:0] word_out = pointer > ADDR_LAST ? 16'hFFFF : {2'b00, junk, code_out};
    assign tx_byte = second_byte ? word_out[7:0] : word_out[15:8];

    always_ff @(posedge clk)
        if (rst) begin
            {staged, dac} <= '0;
            {pointer, want_pointer, second_byte, write_mode, top_bits, action, junk} <= '0;
            {loaded, burning} <= '0;
            load_left <= LOAD_TIME;
            burn_left <= 0;
        end else if (!loaded) begin
            load_left <= load_left - 1;
            if (load_left == 0) begin
                staged <= stored;
                dac <= stored[10*VCOM+9:0];
                loaded <= 1'b1;
            end
        end else if (burning) begin
            // Our choice: all is stored at the end, so a supply that fails spoils the whole burn.
            burn_left <= burn_left - 1;
            if (burn_left == 0 && can_burn) stored <= staged;
            if (burn_left == 0 || !can_burn) burning <= 1'b0;
        end else if (action == W_UPDATE || action == W_BURN) begin
            // Our choice: a window that has moved catches up with VCOM here.
            staged[10*VCOM+:10] <= in_window(staged[10*VCOM+:10]);
            dac <= {in_window(staged[10*VCOM+:10]), staged[10*VCOM-1:0]};
            // Our choice: with too little AVDD a burn is only an update.
            burning <= action == W_BURN && can_burn;
            burn_left <= BURN_BASE + BURN_PER_WORD * words_changed(staged ^ stored);
            action <= 2'b00;
        end else if (got_address) begin
            want_pointer <= 1'b1;
            second_byte <= 1'b0;  // half a word is forgotten
        end else if (got_data && want_pointer) begin
            want_pointer <= 1'b0;
            if (rx_byte[7:6] == M_RECALL_ALL) begin  // our choice: the pointer stays where it was
                staged <= stored;
                dac <= stored[10*VCOM+9:0];
            end else pointer <= rx_byte[5:0];
            if (rx_byte[7:6] == M_RECALL_ONE) begin
                if (recall_place < WORDS) staged[10*recall_place+:10] <= stored[10*recall_place+:10];
                if (recall_place < VCOM) dac[10*recall_place+:10] <= stored[10*recall_place+:10];
                if (recall_place == VCOM) begin
                    staged[10*VCOM+:10] <= in_window(stored[10*VCOM+:10]);
                    dac[10*VCOM+:10] <= in_window(stored[10*VCOM+:10]);
                end
            end
        end else if (got_data || sent_data) begin
            second_byte <= !second_byte;
            junk <= junk + 4'd7;
            if (second_byte) pointer <= next_pointer;
            if (got_data && !second_byte) {write_mode, top_bits} <= {rx_byte[7:6], rx_byte[1:0]};
            // Our choice: a word for a reserved address is dropped, and its write mode with it.
            if (got_data && second_byte && place < WORDS) begin
                staged[10*place+:10] <= place == VCOM ? in_window(code_in) : code_in;
                action <= write_mode;
            end
        end

    always_ff @(posedge clk)
        if (rst) overheated <= 1'b0;
        else if (is_hot) overheated <= 1'b1;
        else if (is_cool) overheated <= 1'b0;

    assign outputs_on = loaded && can_drive;
    assign gamma_on = {16{outputs_on && !overheated}};
    assign {vcom, gamma} = dac;
endmodule
