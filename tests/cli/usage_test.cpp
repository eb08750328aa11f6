#include "tests/support/catch.hpp"
#include "tests/support/sandbox.hpp"

namespace gammatwin::test {

TEST_CASE("Bad usage ends with status 2, and names the cause and the fix") {
  const auto [arguments, message] = GENERATE(table<std::string, std::string>({
      {"", "Usage: gammatwin COMMAND"},
      {"smi a.i2c", "unknown command 'smi'; did you mean 'sim'?"},
      {"--verison", "unknown option '--verison'; did you mean '--version'?"},
      {"--chip max9674 sim a.i2c", "options go after the command"},
      {"nvm", "nvm needs a command"},
      {"nvm shwo", "did you mean 'nvm show'?"},
      {"nvm show a b", "unexpected argument 'b'"},
      {"sim", "FILE... is missing\nUsage: gammatwin sim [OPTIONS] FILE..."},
      {"sim a.i2c --egnine=rtl", "unknown option '--egnine'; did you mean '--engine'?"},
      {"sim a.i2c -quiet", "did you mean '--quiet'?"},
      {"sim a.i2c --engine modle", "--engine cannot be 'modle'; did you mean 'model'?"},
      {"sim a.i2c --clock 7", "--clock cannot be '7'; use 12, 48 or 100"},
      {"sim a.i2c --json", "--json needs a value"},
      {"sim a.i2c --json ''", "--json needs a value"},
      {"sim --json= a.i2c", "--json needs a value"},
      {"sim a.i2c --json --quiet", "--json needs a value"},
      {"sim a.i2c --quiet=no", "--quiet takes no value"},
      {"sim a.i2c --allow lost-wirte", "did you mean 'lost-write'?"},
      {"sim a.i2c --chip max9764", "'max9674'"},
      {"sim a.i2c --chip max9660 --chip max9667", "0x4f"},
      {"sim - -", "only once"},
      {"sim a.i2c a.i2c --vcd w", "one at a time"},
      {"sim none.i2c", "none.i2c: cannot be read: No such file"},
      {"sim a.i2c --json none/r", "cannot write none/r: its folder does not exist"},
      {"sim a.i2c --html .", "cannot write .: Is a directory"},
      {"sim a.i2c --vcd ./a.i2c", "would replace an input"},
      {"sim a.i2c --nvm n --json ./n", "would replace the --nvm file"},
      {"sim a.i2c --json r --junit r", "would replace another report"},
      {"sim a.i2c --json - --vcd -", "only one report can go to standard output"},
      {"regress --seed 1x", "--seed needs a whole number, not '1x'"},
      {"regress --seed 99999999999999999999", "is too large"},
  }));
  const Sandbox box;
  box.write("a.i2c", "chip max9674\nw0@0x74\n");
  const Outcome outcome = box.run("gammatwin " + arguments);
  INFO(arguments);
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, has(message));
  CHECK(outcome.out + box.run("ls -A").out == "a.i2c\n");
}

TEST_CASE("Any command line ends with one of the three statuses") {
  const Sandbox box;
  const Outcome outcome = box.run(R"(
words=(-- - -x -5 '' = '[a,b]' $'\xff' --=x --- ++ %% a.i2c a.i2c --chip max9674 --chip=max9660 --json
       --quiet --strict --corner TYP --engine=model --allow '--html=[' --help)
RANDOM=1
for _ in {1..150}; do
  printf 'chip max9674\nw0@0x74\n' >a.i2c
  line=()
  for ((count = RANDOM % 5; count >= 0; --count)); do line+=("${words[RANDOM % ${#words[@]}]}"); done
  gammatwin sim "${line[@]}" &>>log
  (($? <= 2)) || echo "${line[*]@Q}"
done
grep -ac PASSED log >&2)");
  CHECK(outcome.out.empty());
  CHECK(std::stoi(outcome.err) > 0);
}

TEST_CASE("Each command's help has an example, and the man page and the manual have the command") {
  const Outcome outcome = Sandbox().run(R"(
gammatwin --version | grep -Ex 'gammatwin [0-9]+\.[0-9]+\.[0-9]+' >version || echo no version
gammatwin --man | sed 's/\\-/-/g' >man
gammatwin --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\( [a-z]\+\)\?\)  .*/\1/p' >commands
while read -r command; do
  gammatwin $command --help >help || echo "$command: no help"
  gammatwin help $command | cmp -s - help || echo "$command: help differs"
  sed '1,/^Example:/d' help | grep -q "gammatwin $command" || echo "$command: no example"
  sed '/^Example:/,$d' help | grep -E '^.{101}'
  grep -q "^\.SS .*gammatwin $command" man || echo "$command: not in the man page"
  grep -q "^| \`$command" "$SOURCE/docs/cli.md" || echo "$command: not in the manual"
  for option in $(grep -oE '^  --[a-z-]+' help); do
    grep -qe "$option" man || echo "$option: not in the man page"
  done
done <commands
! type -P groff >groff || groff -k -man -ww -z "$BUILD/gammatwin.1"
grep -x -e sim -e 'nvm show' commands)");
  CHECK(outcome.out + outcome.err == "nvm show\nsim\n");
}

TEST_CASE("The shell completes commands, options, values and files") {
  const auto [words, offered] = GENERATE(table<std::string, std::string>({
      {"si", "sim"},
      {"nvm ''", "show"},
      {"sim --en", "--engine"},
      {"sim --engine ''", "both rtl model"},
      {"sim --engine = r", "rtl"},
      {"sim --chip max967", "max9672 max9673 max9674"},
      {"sim --allow lost", "lost-write"},
      {"sim --quiet p", "panel.i2c"},
      {"nvm show p", "panel.i2c"},
  }));
  const Sandbox box;
  box.write("panel.i2c", "");
  const Outcome outcome =
      box.run("source <(gammatwin --completion); COMP_WORDS=(gammatwin " + words + R"()
COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _gammatwin; echo -n "${COMPREPLY[*]}")");
  CHECK(outcome.out + outcome.err == offered);
}

}  // namespace gammatwin::test
