cmake_minimum_required(VERSION 3.22)
project(max96xx C)

add_library(max96xx max96xx.c bitbang.c)

add_executable(set_panel set_panel.c linux_hal.c)
target_link_libraries(set_panel PRIVATE max96xx)

find_package(gammatwin REQUIRED)
add_executable(host_test host_test.c twin_hal.c)
target_link_libraries(host_test PRIVATE max96xx gammatwin::gammatwin)

enable_testing()
add_test(NAME on_the_host COMMAND gammatwin::cli stress --chip max9674 --places 2 --
  $<TARGET_FILE:host_test>)
add_test(NAME on_linux COMMAND gammatwin::cli run --chip max9674 --time virtual --
  $<TARGET_FILE:set_panel> -c max9674 -v 0x1f0 -s)
