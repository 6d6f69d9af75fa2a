# A script that turns cargo's archive FROM into one, TO, whose only global symbols are the functions in HEADER.
#
# Cargo's archive exposes the whole of Rust's runtime. That clashes with other Rust libraries, and its `sqrt` and
# `fmod` would replace the host's. So the members are linked into one object, and every other name is made local.

function(run)
  execute_process(COMMAND ${ARGN} RESULT_VARIABLE failed)
  if(failed)
    list(JOIN ARGN " " command)
    message(FATAL_ERROR "failed: ${command}")
  endif()
endfunction()

file(REMOVE "${TO}")
if(SYSTEM STREQUAL "Windows")
  # Its linkers have no such step.
  configure_file("${FROM}" "${TO}" COPYONLY)
  return()
endif()

file(READ "${HEADER}" header)
string(REGEX MATCHALL "\n[a-z][a-z_0-9 ]*[ *]planbound_[a-z_0-9]+\\(" exports "${header}")
list(TRANSFORM exports REPLACE ".*[ *](planbound_[a-z_0-9]+)\\(" "\\1")
get_filename_component(folder "${TO}" DIRECTORY)
set(object "${folder}/planbound.o")

if(SYSTEM STREQUAL "Darwin")
  list(TRANSFORM exports PREPEND "-Wl,-u,_" OUTPUT_VARIABLE roots)
  run("${CC}" -r -nostdlib ${roots} "-Wl,-exported_symbol,_planbound_*" "${FROM}" -o "${object}")
else()
  list(TRANSFORM exports PREPEND "--undefined=" OUTPUT_VARIABLE roots)
  list(TRANSFORM exports PREPEND "--keep-global-symbol=" OUTPUT_VARIABLE kept)
  run("${LINKER}" -r --gc-sections --strip-debug ${roots} "${FROM}" -o "${object}")
  # Without its section groups, nothing in the object can be dropped in favour of another Rust library's copy. The
  # imports of discarded code must go too: the linker has made the weak ones strong. Rust's names stay, for profilers.
  run("${OBJCOPY}" ${kept} --remove-section=.group --remove-section=.llvmbc --remove-section=.llvmcmd
    --strip-unneeded --wildcard --keep-symbol=_ZN* --keep-symbol=_R* "${object}")
endif()
run("${AR}" rcs "${TO}" "${object}")
file(REMOVE "${object}")
