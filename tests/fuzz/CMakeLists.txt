# scripts/fuzz links these with libFuzzer. Other builds only compile them, to keep them working.
option(GAMMATWIN_FUZZ "Link the fuzz targets; for scripts/fuzz" OFF)

function(gammatwin_fuzzer name)
  if(GAMMATWIN_FUZZ)
    add_executable(fuzz_${name} ${name}_fuzzer.cpp)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${name} OBJECT ${name}_fuzzer.cpp)
    target_compile_options(fuzz_${name} PRIVATE -O0)
  endif()
  gammatwin_own_code(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE ${ARGN})
endfunction()

gammatwin_fuzzer(nvm gammatwin_nvm)
gammatwin_fuzzer(scenario gammatwin_scenario)
