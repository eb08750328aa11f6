# The behaviour and cores suites once more, with other builds of the 12 MHz cores: `counted` for
# scripts/coverage, and `mutated` for scripts/mutate. A folder's verilated_cores.h swaps them in.

add_library(coverage_points OBJECT coverage_points.cpp)
gammatwin_own_code(coverage_points)
target_compile_options(coverage_points PRIVATE -O0)

function(gammatwin_signoff kind)
  set(program test_${kind})
  file(GLOB cases CONFIGURE_DEPENDS ../cores/*.cpp)
  file(GLOB device CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/sim/devices/rtl/*.cpp)
  add_executable(${program} EXCLUDE_FROM_ALL ${cases} ${device} $<TARGET_OBJECTS:test_behaviour>)
  target_include_directories(${program} BEFORE PRIVATE ${kind} ${PROJECT_SOURCE_DIR})
  target_link_libraries(${program} PRIVATE cores_${kind} gammatwin_test_support gammatwin_regress)
  set_source_files_properties(${cases} PROPERTIES COMPILE_OPTIONS -O0)
  set_target_properties(${program} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endfunction()

foreach(kind counted mutated)
  add_library(cores_${kind} STATIC EXCLUDE_FROM_ALL)
  target_link_libraries(cores_${kind} PUBLIC gammatwin_cores)
  set_target_properties(cores_${kind} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  gammatwin_signoff(${kind})
endforeach()

foreach(family max9660 max9665 max9672)
  gammatwin_core_sources(sources ${family})
  gammatwin_verilate_core(cores_counted V${family}_counted FAMILY ${family} SOURCES ${sources}
    FLAGS --coverage-line --coverage-toggle)
  gammatwin_verilate_core(cores_mutated V${family}_mutated FAMILY ${family}
    SOURCES ${PROJECT_BINARY_DIR}/mutate/${family}.v FLAGS -Wno-lint -Wno-UNOPTFLAT)
endforeach()
target_sources(cores_counted PRIVATE ${VERILATOR_ROOT}/include/verilated_cov.cpp)
target_link_libraries(test_counted PRIVATE coverage_points)
