# A user's project. With URL it fetches gammatwin; without, it finds an installed one.
cmake_minimum_required(VERSION 3.22)
project(consumer CXX)

if(URL)
  include(FetchContent)
  FetchContent_Declare(gammatwin GIT_REPOSITORY ${URL} GIT_TAG main)
  FetchContent_MakeAvailable(gammatwin)
else()
  find_package(gammatwin 0.1 REQUIRED)
endif()

add_executable(with_model with_model.cpp)
target_link_libraries(with_model PRIVATE gammatwin::model)

if(NOT GAMMATWIN_MODEL_ONLY)
  add_executable(with_twin with_twin.cpp)
  target_link_libraries(with_twin PRIVATE gammatwin::gammatwin)
  enable_testing()
  add_test(NAME program COMMAND gammatwin::cli run --chip max9660 --allow no-traffic -- true)
endif()
