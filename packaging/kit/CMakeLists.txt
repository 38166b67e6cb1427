# From the archive's folder: cmake -S examples -B build && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(eli_examples C CXX)
set(CMAKE_CXX_STANDARD 17)

# Your own project leaves the hint out, and is given -DCMAKE_PREFIX_PATH=<the archive's folder>.
find_package(eli REQUIRED HINTS "${CMAKE_CURRENT_LIST_DIR}/..")

add_executable(arena cpp/arena.cpp)
target_link_libraries(arena PRIVATE eli::eli)

add_executable(ferry c/ferry.c)
target_link_libraries(ferry PRIVATE eli::eli)

add_library(geometry MODULE plugin/geometry.cpp)
target_link_libraries(geometry PRIVATE eli::headers)
set_target_properties(geometry PROPERTIES PREFIX "")

if(WIN32)
  # Windows looks for a DLL beside the program.
  add_custom_command(TARGET arena POST_BUILD
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different "$<TARGET_FILE:eli::eli>" "$<TARGET_FILE_DIR:arena>")
endif()
