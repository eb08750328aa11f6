include(${CMAKE_CURRENT_LIST_DIR}/gammatwinTargets.cmake)
