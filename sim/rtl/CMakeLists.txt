find_package(verilator REQUIRED HINTS $ENV{VERILATOR_ROOT})

# Verilator's own CMake support compiles some ten files a model, each of which parses its large
# headers. Joined into one file, the nine models build in a fraction of that time.
set(generated ${CMAKE_CURRENT_BINARY_DIR}/verilated)
file(GLOB common CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/rtl/common/*.v)
foreach(family max9660 max9665 max9672)
  file(GLOB own CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/rtl/${family}/*.v)
  foreach(mhz 12 48 100)
    set(model V${family}_${mhz})
    add_custom_command(OUTPUT ${generated}/${model}.inc
      COMMAND ${CMAKE_COMMAND} -E rm -rf ${model}
      COMMAND ${VERILATOR_BIN} --cc -O3 --x-assign fast --x-initial fast --no-timing -Wno-fatal
        --prefix ${model} --Mdir ${model} --top-module ${family}_core -GCLK_HZ=${mhz}000000
        ${common} ${own}
      COMMAND sh -c "cat ${model}/*.cpp > ${model}.inc"
      WORKING_DIRECTORY ${generated} DEPENDS ${common} ${own}
      COMMENT "Verilating ${family} at ${mhz} MHz" VERBATIM)
    list(APPEND bodies ${generated}/${model}.inc)
    list(APPEND folders ${generated}/${model})
    string(APPEND includes "#include \"${model}.h\"\n")
    string(APPEND bodies_${mhz} "#include \"${model}.inc\"\n")
  endforeach()
endforeach()
file(CONFIGURE OUTPUT ${generated}/verilated_cores.h CONTENT "#pragma once\n${includes}")
# With the run-time library in the same file, its checks around each evaluation are inlined.
file(CONFIGURE OUTPUT ${generated}/default_clock.cpp
  CONTENT "#include <verilated.cpp>\n#include <verilated_threads.cpp>\n${bodies_12}")
file(CONFIGURE OUTPUT ${generated}/other_clocks.cpp CONTENT "${bodies_48}${bodies_100}")

add_library(gammatwin_cores STATIC
  ${generated}/default_clock.cpp ${generated}/other_clocks.cpp ${bodies})
target_include_directories(gammatwin_cores SYSTEM PUBLIC ${generated} ${folders}
  ${VERILATOR_ROOT}/include ${VERILATOR_ROOT}/include/vltstd)
target_compile_options(gammatwin_cores PRIVATE -w -fno-semantic-interposition)
set_source_files_properties(${generated}/other_clocks.cpp PROPERTIES COMPILE_OPTIONS -O1)
set_target_properties(gammatwin_cores PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_link_libraries(gammatwin_cores PUBLIC Threads::Threads)

gammatwin_module(rtl gammatwin_cores gammatwin_model)
