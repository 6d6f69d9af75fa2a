# Runs cargo, and gives its libraries their proper names in the folder `out`. Nothing is written to the source tree,
# and the Rust code is optimised in every configuration.

find_program(PLANBOUND_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
find_program(PLANBOUND_RUSTC rustc HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT PLANBOUND_CARGO OR NOT PLANBOUND_RUSTC)
  message(FATAL_ERROR "Building planbound needs Rust, and cargo was not found. Install Rust from https://rustup.rs, "
    "or use a binary package of planbound, which needs none.")
endif()
if(CMAKE_CROSSCOMPILING AND NOT PLANBOUND_RUST_TARGET)
  message(FATAL_ERROR "To cross-compile planbound, set PLANBOUND_RUST_TARGET, for example to aarch64-unknown-linux-gnu.")
endif()

set(out "${PROJECT_BINARY_DIR}/lib")
file(MAKE_DIRECTORY "${out}")
set(cargo_folder "${PROJECT_BINARY_DIR}/cargo")
if(NOT "$ENV{CARGO_TARGET_DIR}" STREQUAL "")
  get_filename_component(cargo_folder "$ENV{CARGO_TARGET_DIR}" ABSOLUTE)
endif()
set(PLANBOUND_CARGO_TARGET_DIR "${cargo_folder}" CACHE PATH "Where cargo builds")

set(built "${PLANBOUND_CARGO_TARGET_DIR}/release")
set(target_flags "")
set(link_flags "")
if(PLANBOUND_RUST_TARGET)
  set(built "${PLANBOUND_CARGO_TARGET_DIR}/${PLANBOUND_RUST_TARGET}/release")
  set(target_flags --target "${PLANBOUND_RUST_TARGET}")
  if(NOT MSVC)
    set(link_flags "-Clinker=${CMAKE_C_COMPILER}")
  endif()
endif()

# link_name is what cargo makes and linkers look for, soname what programs load, and shared_name the real file.
set(static_name libplanbound.a)
set(import_name "")
if(WIN32)
  set(link_name planbound.dll)
  set(soname planbound.dll)
  set(shared_name planbound.dll)
  set(import_name libplanbound.dll.a)
  if(MSVC)
    set(import_name planbound.dll.lib)
    set(static_name planbound.lib)
  endif()
elseif(APPLE)
  set(link_name libplanbound.dylib)
  set(soname libplanbound.${PROJECT_VERSION_MAJOR}.dylib)
  set(shared_name libplanbound.${PROJECT_VERSION}.dylib)
  list(APPEND link_flags "-Clink-arg=-Wl,-install_name,@rpath/${soname},-current_version,${PROJECT_VERSION}")
else()
  set(link_name libplanbound.so)
  set(soname libplanbound.so.${PROJECT_VERSION_MAJOR})
  set(shared_name libplanbound.so.${PROJECT_VERSION})
  list(APPEND link_flags "-Clink-arg=-Wl,-soname,${soname}")
endif()

# The system libraries that a static link needs are those of Rust's runtime, so an empty crate shows them.
file(WRITE "${PROJECT_BINARY_DIR}/empty.rs" "")
execute_process(
  COMMAND "${PLANBOUND_RUSTC}" empty.rs -o empty.a --crate-type staticlib --print native-static-libs --color never
    ${target_flags}
  WORKING_DIRECTORY "${PROJECT_BINARY_DIR}" ERROR_VARIABLE notes)
file(REMOVE "${PROJECT_BINARY_DIR}/empty.rs" "${PROJECT_BINARY_DIR}/empty.a")
if(NOT notes MATCHES "native-static-libs: ([^\r\n]*)")
  message(FATAL_ERROR "rustc cannot build a library for this target:\n${notes}")
endif()
string(REPLACE " " ";" system_libraries "${CMAKE_MATCH_1}")
# The C compiler adds its own runtime, in the form that suits the program.
list(FILTER system_libraries EXCLUDE REGEX "^(-lc|-lgcc_s|-lSystem|/defaultlib:.*|msvcrt.lib)$")

set(made "${built}/${link_name}" "${built}/${static_name}")
set(files "${out}/${shared_name}")
set(place COMMAND "${CMAKE_COMMAND}" -E copy "${built}/${link_name}" "${out}/${shared_name}")
if(WIN32)
  list(APPEND made "${built}/${import_name}")
  list(APPEND files "${out}/${import_name}")
  list(APPEND place COMMAND "${CMAKE_COMMAND}" -E copy "${built}/${import_name}" "${out}")
else()
  list(APPEND files "${out}/${soname}" "${out}/${link_name}")
  list(APPEND place COMMAND "${CMAKE_COMMAND}" -E create_symlink "${shared_name}" "${out}/${soname}"
    COMMAND "${CMAKE_COMMAND}" -E create_symlink "${soname}" "${out}/${link_name}")
endif()

# This always runs: only cargo knows whether anything is out of date.
add_custom_target(planbound_cargo
  COMMAND "${PLANBOUND_CARGO}" rustc --lib --release --locked --target-dir "${PLANBOUND_CARGO_TARGET_DIR}"
    ${target_flags} -- ${link_flags}
  BYPRODUCTS ${made} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" USES_TERMINAL VERBATIM)

add_custom_command(OUTPUT ${files} ${place} DEPENDS "${built}/${link_name}" VERBATIM)
add_custom_target(planbound_shared ALL DEPENDS ${files})
add_dependencies(planbound_shared planbound_cargo)

add_custom_command(OUTPUT "${out}/${static_name}"
  COMMAND "${CMAKE_COMMAND}" "-DFROM=${built}/${static_name}" "-DTO=${out}/${static_name}"
    "-DHEADER=${PROJECT_SOURCE_DIR}/include/planbound.h" "-DSYSTEM=${CMAKE_SYSTEM_NAME}" "-DCC=${CMAKE_C_COMPILER}"
    "-DOBJCOPY=${CMAKE_OBJCOPY}" "-DAR=${CMAKE_AR}" "-DLINKER=${CMAKE_LINKER}" -P "${CMAKE_CURRENT_LIST_DIR}/prelink.cmake"
  DEPENDS "${built}/${static_name}" "${CMAKE_CURRENT_LIST_DIR}/prelink.cmake" include/planbound.h
  VERBATIM)
add_custom_target(planbound_static DEPENDS "${out}/${static_name}")
add_dependencies(planbound_static planbound_cargo)
