# cmake -DROOT=... -DMODULE=sim/bench "-DUSES=cpp/bus;cpp/text" -P check_includes.cmake
# Fails if a file of MODULE includes a header from a folder other than its own and those in USES.
cmake_minimum_required(VERSION 3.22)

file(GLOB files RELATIVE ${ROOT} ${ROOT}/${MODULE}/*.[ch]pp)
foreach(file IN LISTS files)
  # A path that is not written from the root is caught too, since its folder is no module.
  file(STRINGS ${ROOT}/${file} lines REGEX "^ *# *include *(\"[^\"]*/|<(cpp|sim|tests)/)")
  foreach(line IN LISTS lines)
    string(REGEX MATCH "[\"<](([^\">]*)/[^\">]*)" _ "${line}")
    set(header ${CMAKE_MATCH_1})
    set(folder ${CMAKE_MATCH_2})
    if(folder STREQUAL MODULE)
      continue()
    elseif(folder STREQUAL "cpp/model")
      message(SEND_ERROR " ${file} includes ${header}, which is private to the model.\n"
        " Use its interface, <gammatwin/...>.")
    elseif(NOT folder IN_LIST USES)
      message(SEND_ERROR " ${file} includes ${header}, but ${MODULE} does not use ${folder}.\n"
        " If it may, name that module's library in ${MODULE}/CMakeLists.txt.")
    endif()
  endforeach()
endforeach()
