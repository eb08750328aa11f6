// What max9665_proof and max9672_proof share: the properties, and the nets inside the core that
// they look at. scripts/formal connects each probe to the net that it names.

(* probe = "core.bus.begin_o" *)              wire                 core_begins;
(* probe = "core.bus.write_o" *)              wire                 core_write;
(* probe = "core.bus.read_o" *)               wire                 core_read;
(* probe = "core.bus.answer_i" *)             wire                 core_answer;
(* probe = "core.bus.accept_i" *)             wire                 core_accept;
(* probe = "core.bus.byte_o" *)               wire [          7:0] core_byte;
(* probe = "core.mtp.fetch_q" *)              wire                 fetch;
(* probe = "core.mtp.last_q" *)               wire [WORD_BITS-1:0] last_word;
(* probe = "core.mtp.cap_ms_i" *)             wire [          8:0] cap_ms;
(* probe = "core.mtp.burn_ms_q" *)            wire [          8:0] burn_ms;
(* probe = "core.mtp.word_ms_q" *)            wire [          5:0] word_ms;
(* probe = "core.mtp.storing_o" *)            wire                 storing;
(* probe = "core.mtp.capped_q" *)             wire                 capped;
(* probe = "core.mtp.all_stored_q" *)         wire                 all_stored;
(* probe = "core.controller.timer.run_i" *)   wire                 run;
(* probe = "core.controller.timer.count_q" *) wire [         14:0] count;
(* probe = "core.controller.timer.last_i" *)  wire [         14:0] last;
(* probe = "core.controller.timer.done_o" *)  wire                 tick;

wire [4:0] to_go = last_word - stored_word;
wire       loading, bytes_hold, lemmas_hold;

// Until the first edge has reset the core, its strobes mean nothing.
reg started = 0;

always @(posedge clk_i) started <= 1'b1;

bytes_lemma bytes (
    .clk_i, .dvdd_ok_i(dvdd_ok), .addressed_i(addressed), .begins_i(begins), .taken_i(taken),
    .byte_i(data), .core_begins_i(started && core_begins), .core_write_i(started && core_write),
    .core_read_i(started && core_read), .core_answer_i(core_answer), .core_accept_i(core_accept),
    .core_byte_i(core_byte), .loading_i(loading), .holds_o(bytes_hold));
load_lemma loads (
    .clk_i, .given_i(bytes_hold), .phase_i(phase), .command_i(load_command),
    .fetch_i(started && fetch), .to_go_i(to_go), .loading_o(loading), .holds_o(lemmas_hold));

sda_properties line (
    .clk_i, .pull_i(pull), .scl_i(filtered_scl), .our_ack_i(our_ack), .our_bit_i(our_bit));
window_property window (
    .clk_i, .given_i(lemmas_hold), .write_i(vcom_written), .loading_i(loading), .vcom_i(vcom),
    .min_i(vcom_min), .max_i(vcom_max));
burn_property burn (
    .clk_i, .given_i(bytes_hold), .dvdd_ok_i(dvdd_ok), .avdd_burn_i(avdd_burn),
    .command_i(burn_command), .vpp_i(ctl_command), .phase_i(phase), .stored_i(stored));
mtp_property #(.PLACE_BITS(2 + WORD_BITS)) mtp (
    .clk_i, .place_i({variant, place[WORD_BITS-1:0]}), .contents_i({burns, code}),
    .stored_i(stored && stored_word == place[WORD_BITS-1:0]), .back_door_i(back_door));

// A burn that its cap cuts short progresses by the time until then, and after it by the words that
// are left. Any other progresses word by word, and then by the time until its cap.
wire [ 8:0] lap = burn_ms - cap_ms - 1'b1;  // highest in the millisecond that ends at the cap
wire [12:0] time_first = capped ? {7'd64, ~to_go, stored} : {4'd0, lap};
wire [12:0] words_first = all_stored ? {4'd8, lap} : {1'b0, ~to_go, storing, word_ms};
wire [12:0] progress = phase != `BURNING ? 13'd0 : CAP_CUTS_SHORT ? time_first : words_first;

busy_property busy (
    .clk_i, .given_i(bytes_hold), .lawful_skips_i(lawful_skips), .phase_i(phase), .stored_i(stored),
    .progress_i(progress), .cap_i(cap_ms), .tick_i(tick), .count_i({13'd0, count}),
    .last_i({13'd0, last}));

quiet_property #(.BITS($bits(own_outputs) + WORD_BITS + 61)) rest (
    .clk_i, .inputs_stay_i(inputs_stay), .state_moves_i, .stored_i(stored), .quiet_i(quiet),
    .outputs_i({own_outputs, pull, phase, addressed, pointer, code, burns, stored_word, stored_code,
                stored_burns}),
    .skip_i(skip), .quiet_edge_o(quiet_edge));
skip_property #(.BITS(15)) timer (
    .clk_i, .quiet_edge_i(quiet_edge), .inputs_stay_i(inputs_stay), .skip_i(skip), .run_i(run),
    .count_i(count));
