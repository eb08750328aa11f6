// Offers each function of bridge.hpp to Icarus as a system function of the same name.

#include <vpi_user.h>

#include <cstring>
#include <deque>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "sim/hosts/hdl/bridge.hpp"

namespace {

/// Those of one place in the Verilog, which are looked up once.
const std::vector<vpiHandle>& arguments_of(vpiHandle call) {
  if (const void* known = vpi_get_userdata(call)) {
    return *static_cast<const std::vector<vpiHandle>*>(known);
  }
  static std::deque<std::vector<vpiHandle>> all;
  std::vector<vpiHandle>& arguments = all.emplace_back();
  vpiHandle iterator = vpi_iterate(vpiArgument, call);
  while (vpiHandle argument = vpi_scan(iterator)) arguments.push_back(argument);
  vpi_put_userdata(call, &arguments);
  return arguments;
}

s_vpi_value value_of(vpiHandle argument, PLI_INT32 format) {
  s_vpi_value value{format, {}};
  vpi_get_value(argument, &value);
  return value;
}

/// Icarus leaves the "\n" of a literal as "\012" in a string variable.
std::string unescaped(std::string text) {
  constexpr std::size_t digits = 3;
  for (auto at = text.find('\\'); at != std::string::npos; at = text.find('\\', at + 1)) {
    if (std::strspn(&text[at + 1], "01234567") < digits) continue;
    const int code = std::stoi(text.substr(at + 1, digits), nullptr, 8);
    text.replace(at, 1 + digits, 1, static_cast<char>(code));
  }
  return text;
}

/// An argument, which converts to the parameter's type.
template <typename Parameter>
auto fetch(vpiHandle argument) {
  if constexpr (std::is_same_v<Parameter, int>) {
    return value_of(argument, vpiIntVal).value.integer;
  } else if constexpr (std::is_same_v<Parameter, std::int64_t>) {
    const s_vpi_time& time = *value_of(argument, vpiTimeVal).value.time;
    return std::int64_t{time.high} << 32 | time.low;
  } else {
    // The simulator has one buffer for all strings.
    struct Copy {
      std::string text;
      operator const char*() const { return text.c_str(); }
    };
    return Copy{unescaped(value_of(argument, vpiStringVal).value.str)};
  }
}

template <typename... Parameters, std::size_t... index>
int invoke_with(int (*function)(Parameters...), const std::vector<vpiHandle>& arguments,
                std::index_sequence<index...> /*places*/) {
  return function(fetch<Parameters>(arguments[index])...);
}

template <typename... Parameters>
int invoke_with(int (*function)(Parameters...), const std::vector<vpiHandle>& arguments) {
  return invoke_with(function, arguments, std::index_sequence_for<Parameters...>{});
}

template <auto function>
void offer(const char* name) {
  s_vpi_systf_data entry{};
  entry.type = vpiSysFunc;
  entry.sysfunctype = vpiIntFunc;
  entry.tfname = const_cast<PLI_BYTE8*>(name);
  entry.calltf = [](PLI_BYTE8*) -> PLI_INT32 {
    vpiHandle call = vpi_handle(vpiSysTfCall, nullptr);
    s_vpi_value result{vpiIntVal, {}};
    result.value.integer = invoke_with(function, arguments_of(call));
    vpi_put_value(call, &result, nullptr, vpiNoDelay);
    return 0;
  };
  vpi_register_systf(&entry);
}

void offer_all() {
  offer<gammatwin_hdl_open>("$gammatwin_hdl_open");
  offer<gammatwin_hdl_sense>("$gammatwin_hdl_sense");
  offer<gammatwin_hdl_advance>("$gammatwin_hdl_advance");
  offer<gammatwin_hdl_pulls_sda>("$gammatwin_hdl_pulls_sda");
  offer<gammatwin_hdl_begin_play>("$gammatwin_hdl_begin_play");
  offer<gammatwin_hdl_continue_play>("$gammatwin_hdl_continue_play");
  offer<gammatwin_hdl_out_code>("$gammatwin_hdl_out_code");
  offer<gammatwin_hdl_out_microvolts>("$gammatwin_hdl_out_microvolts");
  offer<gammatwin_hdl_close>("$gammatwin_hdl_close");
}

}  // namespace

[[gnu::visibility("default")]] void (*vlog_startup_routines[])() = {offer_all, nullptr};
