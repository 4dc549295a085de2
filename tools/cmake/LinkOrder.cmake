# The dynamic loader looks for each symbol in one library after the other. Debian's PETSc brings a hundred libraries, and
# those with the most symbols come last. Naming them first shortens its loading by about a quarter.
function(link_busy_libraries_first target)
  set(names trilinos_teuchosparameterlist stdc openblas "c\\.so" trilinos_teuchosco trilinos_epetra trilinos_ifpack crypto
            trilinos_ml trilinos_amesos trilinos_aztecoo gnutls)
  execute_process(COMMAND ldd ${PETSC_LINK_LIBRARIES} OUTPUT_VARIABLE listing ERROR_QUIET)
  if(WHORL_SANITIZE OR NOT listing MATCHES trilinos)
    return()
  endif()
  set(libraries)
  foreach(name IN LISTS names)
    string(REGEX MATCHALL "/[^ ]*/lib${name}[^ /]*" found "${listing}")
    list(APPEND libraries ${found})
  endforeach()
  list(REMOVE_DUPLICATES libraries)
  list(JOIN libraries "," libraries)
  target_link_options(${target} PRIVATE "LINKER:--push-state,--no-as-needed,${libraries},--pop-state")
endfunction()
