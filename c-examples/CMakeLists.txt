# The examples, built as any user's program is: against the installed package.
#
#   cmake -S c-examples -B build/examples -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build/examples
cmake_minimum_required(VERSION 3.18)
project(planbound_examples LANGUAGES C)

find_package(planbound 1 CONFIG REQUIRED)

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)

function(add_example source)
  get_filename_component(name "${source}" NAME_WE)
  add_executable(${name} "${source}")
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE planbound::planbound ${ARGN})
  if(WIN32)
    add_custom_command(TARGET ${name} POST_BUILD COMMAND
      "${CMAKE_COMMAND}" -E copy_if_different "$<TARGET_FILE:planbound::planbound>" "$<TARGET_FILE_DIR:${name}>")
  else()
    target_link_libraries(${name} PRIVATE m)
  endif()
  if(NOT MSVC)
    target_compile_options(${name} PRIVATE -Wall -Wextra -pedantic)
  endif()
endfunction()

file(GLOB sources CONFIGURE_DEPENDS *.c)

include(CheckLanguage)
check_language(CXX)
if(CMAKE_CXX_COMPILER)
  enable_language(CXX)
  file(GLOB cpp_sources CONFIGURE_DEPENDS *.cpp)
  list(APPEND sources ${cpp_sources})
endif()

foreach(source IN LISTS sources)
  add_example("${source}")
endforeach()

find_package(MPI QUIET COMPONENTS C)
if(MPI_C_FOUND)
  file(GLOB mpi_sources CONFIGURE_DEPENDS mpi/*.c)
  foreach(source IN LISTS mpi_sources)
    add_example("${source}" MPI::MPI_C)
  endforeach()
endif()

enable_testing()
include(tests.cmake)
