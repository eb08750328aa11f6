gammatwin_module(bench gammatwin_lockstep gammatwin_scenario gammatwin_report gammatwin_nvm
  $<TARGET_NAME_IF_EXISTS:gammatwin_rtl> $<TARGET_NAME_IF_EXISTS:gammatwin_rules>)
if(NOT EXISTS ${PROJECT_SOURCE_DIR}/sim/rtl/CMakeLists.txt)
  file(CONFIGURE OUTPUT no_rtl.cpp CONTENT [[
#include "cpp/text/error.hpp"
#include "sim/rtl/rtl_device.hpp"
std::unique_ptr<gammatwin::Device> gammatwin::make_rtl_device(const ChipConfig&,
    const std::optional<Mtp>&, const RtlOptions&) { throw InputError("this build has no RTL"); }
]])
  target_sources(gammatwin_bench PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/no_rtl.cpp)
endif()
