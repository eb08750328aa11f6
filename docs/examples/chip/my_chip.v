// A MAX9660: a 7-bit VCOM code, set over I2C, with 30 one-time memory slots.
module my_chip #(
    parameter CLK_HZ = 20_000_000  // 12 MHz or more
) (
    input  wire       sysclk,
    input  wire       por_n,    // low while the digital supply is off
    input  wire       i2c_scl,
    inout  wire       i2c_sda,
    output reg  [6:0] vcom
);
    localparam [6:0] ADDRESS = 7'h4F;
    localparam [4:0] SLOTS = 5'd30;

    // Times, in clock cycles.
    localparam KHZ    = CLK_HZ / 1000;
    localparam FILTER = 50 * KHZ / 1_000_000 + 2;   // more samples than a spike can cover
    localparam HOLD   = 300 * KHZ / 1_000_000 + 1;  // bridges a slow fall of SCL
    localparam SETUP  = 200 * KHZ / 1_000_000;      // keeps late data from looking like a START
    localparam DRIVE  = 550 * KHZ / 1_000_000 - FILTER - 2;  // SDA moves about 550 ns after SCL
    localparam BURN   = 200 * KHZ;                  // 200 ms; the limit is 500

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

    localparam [1:0] IDLE = 2'd0, GET_ADDRESS = 2'd1, GET_DATA = 2'd2, SEND_DATA = 2'd3;
    localparam [3:0] LAST_BIT = 4'd7, ACK_BIT = 4'd8, START_BIT = 4'd15;
    reg [1:0]       state;
    reg [3:0]       bit_number;  // of the SCL pulse in progress; START_BIT wraps round to 0
    reg [6:0]       shifter;     // the bits received so far, or those still to send
    reg             pull;        // SDA is to be low
    reg [DRIVE-1:0] pull_past;
    reg             loaded;      // the stored code has been fetched since power-up
    reg [6:0]       burn_code;
    reg [31:0]      burn_left;

    assign i2c_sda = pull_past[DRIVE-1] ? 1'b0 : 1'bz;

    // The memory has no reset. Only the newest slot can ever be seen, so only it is kept.
    reg [6:0] stored_code = 7'h40;
    reg [4:0] slots_used = 5'd0;

    // A data byte is the code and then one bit: 1 for the DAC, 0 for the memory.
    wire [7:0] byte_out = {vcom, 1'b1};  // the last bit means nothing in a read
    wire data_done = scl_fell && state == GET_DATA && bit_number == LAST_BIT;
    wire can_burn = burn_left == 0 && slots_used < SLOTS;
    wire burn_begins = data_done && !bit_in && can_burn;

    // Our choice: a burn cut short by power loss wastes its slot and leaves the old code.
    always @(posedge sysclk) begin
        if (burn_begins) slots_used <= slots_used + 5'd1;
        if (burn_left == 1) stored_code <= burn_code;
    end

    // Our choice: a burn leaves the DAC alone, and the DAC can be used while one runs.
    always @(posedge sysclk or negedge por_n)
        if (!por_n) begin
            {vcom, loaded, burn_code, burn_left} <= 0;
        end else begin
            loaded <= 1'b1;
            if (!loaded) vcom <= stored_code;
            if (data_done && bit_in) vcom <= shifter;
            if (burn_left != 0) burn_left <= burn_left - 1;
            if (burn_begins) begin
                burn_code <= shifter;
                burn_left <= BURN;
            end
        end

    always @(posedge sysclk or negedge por_n)
        if (!por_n) begin
            {scl_samples, sda_samples, scl_past, sda_past, pull_past} <= 0;
        end else begin
            scl_samples <= {scl_samples[FILTER-1:0], i2c_scl};
            sda_samples <= {sda_samples[FILTER-1:0], i2c_sda};
            scl_past    <= {scl_past[HOLD+SETUP-1:0], scl};
            sda_past    <= {sda_past[HOLD-1:0], sda};
            pull_past   <= {pull_past[DRIVE-2:0], pull};
        end

    // A bit counts when SCL falls, because until then it may turn into a START or a STOP.
    always @(posedge sysclk or negedge por_n)
        if (!por_n) begin
            state <= IDLE;
            {bit_number, shifter, pull} <= 0;
        end else if (start) begin
            state <= GET_ADDRESS;
            bit_number <= START_BIT;
        end else if (stop && bit_number != START_BIT) begin  // not in a START's own pulse
            state <= IDLE;
        end else if (scl_fell) begin
            bit_number <= bit_number == ACK_BIT ? 4'd0 : bit_number + 4'd1;
            shifter <= {shifter[5:0], bit_in};
            pull <= 1'b0;
            case (state)
                GET_ADDRESS:
                    if (bit_number == LAST_BIT) begin
                        if (shifter == ADDRESS) begin
                            pull <= 1'b1;
                            state <= bit_in ? SEND_DATA : GET_DATA;
                        end else state <= IDLE;
                    end
                GET_DATA:
                    if (bit_number == LAST_BIT) begin
                        pull <= bit_in || can_burn;
                        state <= IDLE;  // our choice: a second data byte is refused
                    end
                SEND_DATA:  // our choice: the byte repeats for as long as the host asks
                    if (bit_number == ACK_BIT) begin
                        if (bit_in) state <= IDLE;  // the host's NACK ends the read
                        else {pull, shifter} <= {!byte_out[7], byte_out[6:0]};
                    end else if (bit_number != LAST_BIT) pull <= !shifter[6];
                default: ;
            endcase
        end
endmodule
