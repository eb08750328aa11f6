# shellcheck shell=bash
# What scripts/formal does with each core. Nets are named from the top of CORE_proof.v.
#
#   check PROPERTY DEFECT AHEAD [NET...]
#     Proves that PROPERTY_fails is never high, taking AHEAD clocks at a time, which keeps
#     comparisons of whole codes out of the invariant. The prover may give each NET any value in any
#     clock: that only adds behaviours, and makes the search short. Then plays the core's story,
#     which must raise PROPERTY_trigger, and PROPERTY_fails once the net in DEFECT is stuck.
#   reach NAME
#     The story must raise NAME_trigger too.

replies=(core.bus.answer_i core.bus.read_byte_i)

sda_checks() {
  check line.own_bit core.bus.acceptable=1 1 "${replies[@]}" core.bus.accept_i
  check line.scl_low core.bus.drive=1 1 "${replies[@]}" core.bus.accept_i
  check line.nine_clocks core.bus.receiving=1 1 "${replies[@]}" core.bus.accept_i
}

max9660_checks() {
  sda_checks
  check mtp.mtp_kept core.nvm_write_i=1 1
  check burn.commanded_burn core.avdd_burn=1 1 "${replies[@]}" core.timer.count_q
  check slots core.bus.accept_i=1 1 "${replies[@]}" core.timer.count_q
  check busy.timer_ticks core.timer.run_i=0 1 core.bus.{write_o,byte_o,settled_o}
  check busy.busy_ends core.done=0 1 core.bus.{write_o,byte_o} core.timer.count_q
}

# The arguments are the counts of the core's other timers.
ten_bit_checks() {
  local c=core.controller
  local bytes=(core.bus.{begin,write,read,byte,addressed,settled}_o bus.{begins,taken,byte}_o)
  local ticks=("$c".{timer.count_q,word_ends} "$@")
  local words=("$c".{first_i,last_i,next_word_i})

  sda_checks
  check bytes.bytes core.bus.write_o=0 1 "${replies[@]}" "${ticks[@]}" "$c.cap" "${words[@]}" \
    core.pointer_o
  check loads.loads "$c.at_last=0" 2 "${bytes[@]}" "${ticks[@]}" "$c.cap" core.mtp.code_o

  bytes+=(loads.loading_o core.mtp.code_o)
  check window.window core.bank.clamp_i=0 5 "${bytes[@]}" "${ticks[@]}" "$c".{cap,fetch_o,word_o}
  check mtp.mtp_kept core.mtp.store_i=1 3 "$c".{phase,word,store}_o core.mtp.code_i
  check burn.commanded_burn core.avdd_burn=1 1 "${bytes[@]}" "${ticks[@]}" "$c.cap" "${words[@]}"
  check busy.timer_ticks "$c.timer.run_i=0" 1 "${bytes[@]}" "${words[@]}" "$@" \
    "$c".{word_ends,cap,burn_i,load_i}
  check busy.busy_ends "$c.finished=0" 2 "${bytes[@]}" "${ticks[@]}" "$c.cap_ms_i" core.pointer_o
}

max9665_checks() {
  ten_bit_checks core.single_wire.{timer,rest_timer}.count_q
  reach window.window_by_ctl
  reach burn.commanded_burn_by_ctl
}

max9672_checks() { ten_bit_checks; }
