# Prepares a netlist (BLIF) for one check. Yosys has cut some nets open: the output NET is what
# drove it, and the input NET.i feeds its readers. Each is joined again, unless `edits` names it.
#   outputs  the nets to watch
#   edits    NET=0 or NET=1 ties an input, and NET=any leaves it to the prover
# The input state_moves_i becomes the OR of all outputs *.moves.

function fail(problem) {
  print "formal: " problem > "/dev/stderr"
  exit 1
}

BEGIN {
  for (n = split(edits, list, " "); n > 0; n--) {
    split(list[n], pair, "=")
    edit[pair[1]] = pair[2]
  }
}

/\\$/ { held = held substr($0, 1, length($0) - 1); next }
held != "" { $0 = held $0; held = "" }

$1 == ".inputs" {
  for (i = 2; i <= NF; i++) {
    driver = $i
    is_cut = sub(/\.i$/, "", driver) || sub(/\.i\[/, "[", driver)
    net = driver
    sub(/\[[0-9]+\]$/, "", net)
    if (net in edit) found[net] = 1
    how = net in edit ? edit[net] : is_cut ? "join" : "any"
    if ($i == "state_moves_i") continue
    if (how == "any") inputs = inputs " " $i
    else if (how == "join") gates = gates ".names " driver " " $i "\n1 1\n"
    else gates = gates ".names " $i "\n" how "\n"
  }
  for (net in edit) if (!(net in found)) fail("the netlist has no net " net)
  print ".inputs" inputs
  next
}

$1 == ".outputs" {
  for (i = 2; i <= NF; i++) {
    if ($i !~ /\.moves$/) continue
    movers = movers $i " "
    all_still = all_still "0"
  }
  gates = gates ".names " movers "state_moves_i\n" all_still " 0\n"
  for (n = split(outputs, list, " "); n > 0; n--)
    if (!index($0 " ", " " list[n] " ")) fail("the netlist has no net " list[n])
  print ".outputs " outputs
  next
}

$1 == ".end" { printf "%s", gates }
{ print }
