# The two targets, defined in one way for the build tree and for the installed package. Pass GLOBAL last to make them
# visible in every directory.
function(planbound_add_targets include_folder shared soname import_library static system_libraries)
  add_library(planbound::planbound SHARED IMPORTED ${ARGN})
  set_target_properties(planbound::planbound PROPERTIES
    IMPORTED_LOCATION "${shared}" INTERFACE_INCLUDE_DIRECTORIES "${include_folder}")
  if(WIN32)
    set_target_properties(planbound::planbound PROPERTIES IMPORTED_IMPLIB "${import_library}")
  elseif(APPLE)
    set_target_properties(planbound::planbound PROPERTIES IMPORTED_SONAME "@rpath/${soname}")
  else()
    set_target_properties(planbound::planbound PROPERTIES IMPORTED_SONAME "${soname}")
  endif()

  add_library(planbound::static STATIC IMPORTED ${ARGN})
  set_target_properties(planbound::static PROPERTIES
    IMPORTED_LOCATION "${static}" INTERFACE_INCLUDE_DIRECTORIES "${include_folder}"
    INTERFACE_LINK_LIBRARIES "${system_libraries}")
  if(NOT WIN32 AND NOT APPLE)
    # A plug-in that holds the library must outlive dlclose, as the shared library does.
    set_target_properties(planbound::static PROPERTIES INTERFACE_LINK_OPTIONS "LINKER:-z,nodelete")
  endif()
endfunction()
