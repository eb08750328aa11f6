#include <iostream>
#include "cpp/scenario/parser.hpp"
#include "sim/devices/judged/judged_device.hpp"
#include "sim/hosts/scenario/player.hpp"
#include "sim/suites/conform/check.hpp"
#include "tests/support/catch.hpp"
using namespace gammatwin;
TEST_CASE("dump") {
 for (Part part : {Part::max9660, Part::max9665, Part::max9672}) {
  Connections all{.codes=register_map(part).outputs(), .switches=register_map(part).outputs()};
  conform::Subject s{.chip={part}, .connections=all, .word_burn=family_of(part).max_times.word_burn};
  conform::Checks checks(s); int i=0; std::string last;
  for (auto& c : checks.all()) {
    i = c.behaviour()==last ? i+1 : 1; last=c.behaviour();
    Player p({.chips={s.chip}, .make_judged_device=[&](const ChipConfig& chip, const RtlOptions& o){return judge_by_datasheet(make_rtl_device(chip,std::nullopt,o),chip,all,{});}});
    std::string l=c.lines()+"wait 2ms";
    p.play(parse_lines({&l,1},"x",{&s.chip,1}));
    for (auto& f: p.failures()) std::cout<<"FAIL "<<last<<" "<<f.message<<"\n";
    auto* j=p.stage().bench().judgement(0);
    if (!j->open_points.empty()) { std::cout<<info(part).name<<" "<<last<<"#"<<i; for (auto x: j->open_points) std::cout<<" "<<x; std::cout<<(j->readings.empty()?"":" READING")<<"\n";}
  }
 }
}
