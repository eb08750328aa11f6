// The bit level of a fast-mode I2C target. The chip around it deals in whole bytes and
// decides which of them to acknowledge, the address included.
module byte_target #(
    parameter CLK_HZ = 12_000_000,  // 10 MHz or more
    parameter DRIVE_NS = 400        // from SCL's fall to a change of SDA
) (
    input  wire       clk,
    input  wire       rst,
    input  wire       scl_pin,
    input  wire       sda_pin,
    output wire       sda_pull,
    output wire [7:0] rx_byte,
    output wire       got_address,  // for one cycle, rx_byte is the byte after a START
    output wire       got_data,     // for one cycle, rx_byte is a later byte of a write
    input  wire       accept,       // the answer to either, in that same cycle
    input  wire [7:0] tx_byte,      // taken as its first bit goes out
    output wire       sent_data,    // for one cycle, after its last bit
    output reg        in_frame      // a transfer that may be ours is under way
);
    // Times, in clock cycles.
    localparam KHZ    = CLK_HZ / 1000;
    localparam FILTER = 50 * KHZ / 1_000_000 + 2;   // more samples than a spike can cover
    localparam HOLD   = 300 * KHZ / 1_000_000 + 1;  // bridges a slow fall of SCL
    localparam SETUP  = 200 * KHZ / 1_000_000;      // keeps late data from looking like a START
    localparam TOTAL  = DRIVE_NS * KHZ / 1_000_000 + 1;
    localparam DRIVE  = TOTAL > FILTER + 3 ? TOTAL - FILTER - 2 : 1;  // less the way in

    // A line changes only when all its samples agree. Bit 0 may be metastable and is left out.
    reg [FILTER:0]     scl_samples, sda_samples;
    reg [HOLD+SETUP:0] scl_past;
    reg [HOLD:0]       sda_past;
    wire scl = scl_past[0] ? |scl_samples[FILTER:1] : &scl_samples[FILTER:1];
    wire sda = sda_past[0] ? |sda_samples[FILTER:1] : &sda_samples[FILTER:1];

    // SDA is judged HOLD cycles late, when it is known whether SCL was about to fall.
    wire scl_stayed_high = scl && &scl_past;
    wire start    = scl_stayed_high && sda_past[HOLD:HOLD-1] == 2'b10;
    wire stop     = scl_stayed_high && sda_past[HOLD:HOLD-1] == 2'b01;
    wire scl_fell = scl_past[0] && !scl;
    wire bit_in   = sda_past[HOLD];

    localparam [1:0] IDLE = 2'd0, ADDRESS = 2'd1, RECEIVE = 2'd2, SEND = 2'd3;
    localparam [3:0] LAST_BIT = 4'd7, ACK_BIT = 4'd8, START_BIT = 4'd15;
    reg  [1:0]       state;
    reg  [3:0]       bit_number;  // of the SCL pulse in progress; START_BIT wraps round to 0
    reg  [6:0]       shifter;     // the bits received so far, or those still to send
    reg              pull;
    reg  [DRIVE-1:0] pull_past;
    wire [DRIVE:0]   pull_line = {pull_past, pull};

    wire byte_done = scl_fell && bit_number == LAST_BIT;
    assign rx_byte     = {shifter, bit_in};
    assign got_address = byte_done && state == ADDRESS;
    assign got_data    = byte_done && state == RECEIVE;
    assign sent_data   = byte_done && state == SEND;
    assign sda_pull    = pull_line[DRIVE] && !rst;  // a chip without power cannot pull

    always @(posedge clk)
        if (rst) begin
            {scl_samples, sda_samples, scl_past, sda_past, pull_past} <= 0;
        end else begin
            scl_samples <= {scl_samples[FILTER-1:0], scl_pin};
            sda_samples <= {sda_samples[FILTER-1:0], sda_pin};
            scl_past    <= {scl_past[HOLD+SETUP-1:0], scl};
            sda_past    <= {sda_past[HOLD-1:0], sda};
            pull_past   <= pull_line[DRIVE-1:0];
        end

    // A bit counts when SCL falls, because until then it may turn into a START or a STOP.
    always @(posedge clk)
        if (rst) begin
            state <= IDLE;
            {bit_number, shifter, pull, in_frame} <= 0;
        end else if (start) begin
            state <= ADDRESS;
            bit_number <= START_BIT;
        end else if (stop && bit_number != START_BIT) begin  // not in a START's own pulse
            state <= IDLE;
            in_frame <= 1'b0;
        end else if (scl_fell) begin
            bit_number <= bit_number == ACK_BIT ? 4'd0 : bit_number + 4'd1;
            shifter <= rx_byte[6:0];
            pull <= 1'b0;
            if (bit_number == START_BIT) in_frame <= 1'b1;
            if (got_address || got_data) begin
                pull <= accept;
                if (!accept) state <= IDLE;  // our choice: deaf from a NACK to the next START
                else if (got_address) state <= bit_in ? SEND : RECEIVE;
                if (got_address) in_frame <= accept;
            end else if (state == SEND && bit_number == ACK_BIT) begin
                if (bit_in) state <= IDLE;  // the host's NACK ends the read
                else {pull, shifter} <= {!tx_byte[7], tx_byte[6:0]};
            end else if (state == SEND && !sent_data) begin
                pull <= !shifter[6];
            end
        end
endmodule
