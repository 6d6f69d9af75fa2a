# Builds the library with cargo, and offers it as planbound::planbound (shared) and planbound::static:
# installed for find_package and pkg-config, or in place for FetchContent and add_subdirectory.
cmake_minimum_required(VERSION 3.18)

file(STRINGS Cargo.toml version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(planbound VERSION ${version} LANGUAGES C
  DESCRIPTION "Transport, assignment and tour solvers that return a plan and a proven bound")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.toml)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(PLANBOUND_INSTALL "Install planbound's libraries, headers and package files" ${top_level})
set(PLANBOUND_RUST_TARGET "" CACHE STRING "Rust's target triple, when it is not this machine's")

include(cmake/cargo.cmake)

include(cmake/targets.cmake)
planbound_add_targets("${PROJECT_SOURCE_DIR}/include" "${out}/${shared_name}" "${soname}" "${out}/${import_name}"
  "${out}/${static_name}" "${system_libraries}" GLOBAL)
add_dependencies(planbound::planbound planbound_shared)
add_dependencies(planbound::static planbound_static)

if(SKBUILD AND top_level)
  # The Python package carries the library, and the header that it binds it by.
  install(FILES "${out}/${shared_name}" DESTINATION planbound RENAME "${link_name}")
  install(FILES include/planbound.h DESTINATION planbound)
elseif(PLANBOUND_INSTALL)
  set_target_properties(planbound_static PROPERTIES EXCLUDE_FROM_ALL FALSE)
  include(cmake/install.cmake)
  if(top_level)
    include(cmake/package.cmake)
  endif()
endif()
