# Installs the libraries, the headers, and package files that find them by relative paths, so the prefix can be moved.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(shared_folder "${CMAKE_INSTALL_LIBDIR}")
if(WIN32)
  set(shared_folder "${CMAKE_INSTALL_BINDIR}")
  install(FILES "${out}/${import_name}" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
else()
  install(FILES "${out}/${soname}" "${out}/${link_name}" DESTINATION "${shared_folder}")
endif()
install(PROGRAMS "${out}/${shared_name}" DESTINATION "${shared_folder}")
install(FILES "${out}/${static_name}" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
install(DIRECTORY include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(FILES LICENSE-APACHE LICENSE-MIT DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/planbound")

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/planbound")
set(staged "${PROJECT_BINARY_DIR}/to-install")
configure_package_config_file(cmake/planbound-config.cmake.in "${staged}/planbound-config.cmake"
  INSTALL_DESTINATION "${package_folder}" PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR shared_folder)
write_basic_package_version_file("${staged}/planbound-config-version.cmake" COMPATIBILITY SameMajorVersion)
install(FILES cmake/targets.cmake "${staged}/planbound-config.cmake" "${staged}/planbound-config-version.cmake"
  DESTINATION "${package_folder}")

file(RELATIVE_PATH pc_prefix "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
string(REGEX REPLACE "/$" "" pc_prefix "${pc_prefix}")
file(RELATIVE_PATH pc_libdir "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_LIBDIR}")
file(RELATIVE_PATH pc_includedir "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(JOIN system_libraries " " pc_system_libraries)
set(pc_library planbound)
if(MSVC)
  set(pc_library planbound.dll)
endif()
configure_file(cmake/planbound.pc.in "${staged}/planbound.pc" @ONLY)
install(FILES "${staged}/planbound.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
