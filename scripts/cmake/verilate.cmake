# gammatwin_verilate(TARGET MODEL TOP module SOURCES file... [FLAGS flag...]) adds the Verilated
# class MODEL to a target. Verilator's own CMake support compiles some ten files a model, each of
# which parses its large headers; joined into one file, they build in a fraction of that time.
function(gammatwin_verilate target model)
  cmake_parse_arguments(arg "" TOP "SOURCES;FLAGS" ${ARGN})
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${model})
  add_custom_command(OUTPUT ${folder}.cpp BYPRODUCTS ${folder}/${model}.h
    COMMAND ${CMAKE_COMMAND} -E rm -rf ${model}
    COMMAND ${VERILATOR_BIN} --cc -O3 --x-assign fast --x-initial fast --no-timing -Wno-fatal
      --prefix ${model} --Mdir ${model} --top-module ${arg_TOP} ${arg_FLAGS} ${arg_SOURCES}
    COMMAND sh -c "cat ${model}/*.cpp > ${model}.cpp"
    DEPENDS ${arg_SOURCES} COMMENT "Verilating ${model}" VERBATIM)
  target_sources(${target} PRIVATE ${folder}.cpp)
  # Generated code takes most of a run's time, so a debug or sanitizer build spares it.
  target_compile_options(${target} PRIVATE -w -fno-semantic-interposition
    $<$<NOT:$<CONFIG:Release>>:-O2 -fno-sanitize=all>)
  target_include_directories(${target} SYSTEM PUBLIC ${folder})
endfunction()
