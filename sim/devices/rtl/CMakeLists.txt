set(runtime ${VERILATOR_ROOT}/include/verilated.cpp ${VERILATOR_ROOT}/include/verilated_threads.cpp)
add_library(gammatwin_cores STATIC ${runtime})
target_include_directories(gammatwin_cores SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR}
  ${VERILATOR_ROOT}/include ${VERILATOR_ROOT}/include/vltstd)
# Built with clang, the run-time library calls into libatomic.
target_link_libraries(gammatwin_cores PUBLIC Threads::Threads $<$<CXX_COMPILER_ID:Clang>:atomic>)
set_target_properties(gammatwin_cores PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

file(GLOB common CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/rtl/common/*.v)
foreach(family max9660 max9665 max9672)
  file(GLOB own CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/rtl/${family}/*.v)
  foreach(mhz 12 48 100)
    gammatwin_verilate(gammatwin_cores V${family}_${mhz} TOP ${family}_core
      SOURCES ${common} ${own} FLAGS -GCLK_HZ=${mhz}000000)
    string(APPEND includes "#include \"V${family}_${mhz}.h\"\n")
  endforeach()
endforeach()
file(CONFIGURE OUTPUT verilated_cores.h CONTENT "#pragma once\n${includes}")

gammatwin_hot_module(rtl gammatwin_cores gammatwin_model gammatwin_bench)
