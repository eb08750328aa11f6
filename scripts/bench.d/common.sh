# shellcheck shell=bash disable=SC2034 # the variables are for the benchmarks, which source this
# Each benchmark takes the build folder as its argument.
build=$(realpath "$1")
root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# row WHAT A B UNIT GOAL: prints A / B.
row() {
  awk -v what="$1" -v a="$2" -v b="$3" -v unit="$4" -v goal="$5" \
    'BEGIN { printf "%-44s %8.2f  (%.4g / %.4g %s; goal %s)\n", what, a / b, a, b, unit, goal }'
}

# traffic ROUNDS: a scenario that saturates a 400 kHz bus, with four transfers a round.
traffic() {
  printf '%s\n' 'chip max9674' "repeat $1" 'w5@0x74 0x02 0x01 0x55 0x82 0xaa => ack' \
    'w1@0x74 0x02 r4 => 0x01 0x55 0x02 0xaa' 'w5@0x74 0x02 0x02 0xaa 0x81 0x55 => ack' \
    'w1@0x74 0x02 r4 => 0x02 0xaa 0x01 0x55' end
}

# seconds COMMAND...: its processor time. Its output is left in $scratch/output.
seconds() {
  local TIMEFORMAT='%U %S'
  { time "$@" >"$scratch/output"; } 2>&1 | awk '{ print $1 + $2 }'
}

# best COMMAND...: the least of the numbers that it prints in three runs.
best() { for _ in 1 2 3; do "$@" || exit; done | sort -g | sed -n 1p; }
