# Binary packages, whose users need no Rust: run `cpack` in the build folder.

set(CPACK_PACKAGE_FILE_NAME "planbound-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}")
set(CPACK_PACKAGE_VENDOR planbound)
set(CPACK_PACKAGE_CONTACT planbound CACHE STRING "The Debian package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION "Shared and static libraries, C and C++ headers, and files for CMake and pkg-config.")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE-MIT")

set(CPACK_GENERATOR TGZ)
if(WIN32)
  set(CPACK_GENERATOR ZIP)
endif()

find_program(PLANBOUND_DPKG dpkg)
if(PLANBOUND_DPKG AND CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT CMAKE_CROSSCOMPILING)
  list(APPEND CPACK_GENERATOR DEB)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION libs)
  # The library needs no later C library than the one that it was linked against.
  execute_process(COMMAND getconf GNU_LIBC_VERSION OUTPUT_VARIABLE libc)
  string(REGEX MATCH "[0-9.]+" libc "${libc}")
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libc6 (>= ${libc}), libgcc-s1")
  file(WRITE "${staged}/triggers" "activate-noawait ldconfig\n")
  set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA "${staged}/triggers")
endif()

include(CPack)
