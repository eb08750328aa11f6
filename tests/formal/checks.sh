# shellcheck shell=bash
# What scripts/formal does with each core. Nets are named from the top of CORE_proof.v.
#
#   check PROPERTY DEFECT METHOD [NET...]
#     Proves that PROPERTY_fails is never high. The prover may give each NET any value in any clock:
#     that only adds behaviours, and makes the search short. Then plays the core's story, which must
#     raise PROPERTY_trigger, and PROPERTY_fails once the net in DEFECT is stuck. METHOD is one of:
#       pdrN  pdr, N clocks at a time, which keeps comparisons of whole codes out of the invariant
#       indN  induction over at most N clocks, for a property that rests on the recent past alone
#   reach NAME
#     The story must raise NAME_trigger too.

replies=(core.bus.answer_i core.bus.read_byte_i)
timer=core.controller.timer

every_core_checks() {
  check line.own_bit core.bus.would_ack=1 pdr1 "${replies[@]}" core.bus.accept_i
  check line.scl_low core.bus.drive=1 pdr1 "${replies[@]}" core.bus.accept_i
  check line.nine_clocks core.bus.receiving=1 pdr1 "${replies[@]}" core.bus.accept_i

  check rest.quiet_state core.bus.settled_o=1 ind5 world.faulty
  check rest.quiet_ports core.bus.settled_o=1 ind5 world.faulty
  check timer.skips $timer.skip_i=0 pdr2 world.faulty
}

max9660_checks() {
  every_core_checks
  check mtp.mtp_kept core.nvm_write_i=1 pdr1
  check burn.commanded_burn core.avdd_burn=1 pdr1 "${replies[@]}" $timer.count_q
  check slots core.bus.accept_i=1 pdr1 "${replies[@]}" $timer.count_q
  check busy.timer_ticks $timer.run_i=0 pdr1 core.bus.{write_o,byte_o,settled_o}
  check busy.busy_ends core.controller.finished_i=0 pdr1 core.bus.{write_o,byte_o} $timer.count_q
}

# The arguments are the counts of the core's other timers.
ten_bit_checks() {
  local bytes=(core.bus.{begin,write,read,byte,addressed,settled}_o bus.{begins,taken,byte}_o)
  local ticks=("$timer.count_q" core.mtp.word_ends "$@")
  local words=(core.mtp.{first_i,last_i,next_word_i})

  every_core_checks
  check bytes.bytes core.bus.write_o=0 pdr1 "${replies[@]}" "${ticks[@]}" core.mtp.at_cap \
    "${words[@]}" core.pointer_o
  check loads.loads core.mtp.at_last=0 pdr2 "${bytes[@]}" "${ticks[@]}" core.mtp.{at_cap,cell_q}

  bytes+=(loads.loading_o core.mtp.cell_q)
  check window.window core.bank.clamp_i=0 pdr5 "${bytes[@]}" "${ticks[@]}" \
    core.mtp.{at_cap,fetch_q,word_o}
  check mtp.mtp_kept core.mtp.nvm_write_i=1 pdr3 core.{awake,controller.phase_o} \
    core.mtp.{word_o,stored_o,code_i}
  check burn.commanded_burn core.avdd_burn=1 pdr1 "${bytes[@]}" "${ticks[@]}" core.mtp.at_cap \
    "${words[@]}"
  check busy.timer_ticks $timer.run_i=0 pdr1 "${bytes[@]}" "${words[@]}" "$@" \
    core.mtp.{word_ends,at_cap,burn_i,load_i}
  # The MAX9665-7 progress by the time of each word, so they keep their own word_ends.
  [[ ${core:?} != max9665 ]] || ticks=("$timer.count_q" "$@")
  check busy.busy_ends core.controller.finished_i=0 pdr2 "${bytes[@]}" "${ticks[@]}" \
    core.mtp.cap_ms_i core.pointer_o
}

max9665_checks() {
  ten_bit_checks core.single_wire.{timer,rest_timer}.count_q
  check ctl_timer.skips core.single_wire.timer.skip_i=0 pdr2 world.faulty
  check rest_timer.skips core.single_wire.rest_timer.skip_i=0 pdr2 world.faulty
  reach window.window_by_ctl
  reach burn.commanded_burn_by_ctl
}

max9672_checks() { ten_bit_checks; }
