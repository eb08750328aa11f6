#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include "cpp/scenario/scenario.hpp"

/// The words of the language that both the parser and the printer need.
namespace gammatwin::keywords {

template <typename Value>
struct Keyword {
  std::string_view name;
  Value value;
};

template <typename Value, std::size_t size>
using Table = std::array<Keyword<Value>, size>;

template <typename Value, std::size_t size>
std::string_view name_of(Value value, const Table<Value, size>& table) {
  return std::ranges::find(table, value, &Keyword<Value>::value)->name;
}

inline constexpr Table<bool, 2> answers{{{"ack", true}, {"nack", false}}};
inline constexpr Table<bool, 4> levels{{{"0", false}, {"1", true}, {"low", false}, {"high", true}}};

inline constexpr Table<step::Power, 3> power{
    {{"off", step::Power::off}, {"on", step::Power::on}, {"cycle", step::Power::cycle}}};

inline constexpr Table<step::Supply::Pin, 4> supplies{{{"dvdd", step::Supply::Pin::dvdd},
                                                       {"avdd", step::Supply::Pin::avdd},
                                                       {"ref", step::Supply::Pin::ref},
                                                       {"ctl", step::Supply::Pin::ctl}}};

inline constexpr Table<step::Spike::Wire, 2> wires{
    {{"scl", step::Spike::Wire::scl}, {"sda", step::Spike::Wire::sda}}};

inline constexpr Table<step::Expect::Subject, 4> subjects{
    {{"out", step::Expect::Subject::out},
     {"reg", step::Expect::Subject::reg},
     {"mtp", step::Expect::Subject::mtp},
     {"burns", step::Expect::Subject::burns}}};

inline constexpr Table<Fault::Kind, 7> faults{{{"refuse-byte", Fault::Kind::refuse_byte},
                                               {"absent", Fault::Kind::absent},
                                               {"stuck-sda", Fault::Kind::stuck_sda},
                                               {"slow-burn", Fault::Kind::slow_burn},
                                               {"worn-out", Fault::Kind::worn_out},
                                               {"wears-out", Fault::Kind::wears_out},
                                               {"clear", Fault::Kind::clear}}};

inline constexpr Table<HostTiming::Parameter, 11> timings{
    {{"low", &HostTiming::low},
     {"high", &HostTiming::high},
     {"rise", &HostTiming::rise},
     {"fall", &HostTiming::fall},
     {"data-hold", &HostTiming::data_hold},
     {"skew", &HostTiming::skew},
     {"start-hold", &HostTiming::start_hold},
     {"start-setup", &HostTiming::start_setup},
     {"stop-setup", &HostTiming::stop_setup},
     {"bus-free", &HostTiming::bus_free},
     {"chatter", &HostTiming::chatter}}};

}  // namespace gammatwin::keywords
