# Defines eli::eli (the library), eli::headers (all that a plug-in needs) and eli::command.
get_filename_component(_eli_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

if(NOT TARGET eli::eli)
  add_library(eli::headers INTERFACE IMPORTED)
  set_target_properties(eli::headers PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${_eli_prefix}/include")

  add_library(eli::eli SHARED IMPORTED)
  add_executable(eli::command IMPORTED)
  set_target_properties(eli::eli PROPERTIES INTERFACE_LINK_LIBRARIES eli::headers)
  if(WIN32)
    set_target_properties(eli::eli PROPERTIES
      IMPORTED_LOCATION "${_eli_prefix}/bin/eli.dll" IMPORTED_IMPLIB "${_eli_prefix}/lib/libeli.dll.a")
    set_target_properties(eli::command PROPERTIES IMPORTED_LOCATION "${_eli_prefix}/bin/eli.exe")
  else()
    # Linked by its name, so that a host does not record where the archive stood.
    set_target_properties(eli::eli PROPERTIES
      IMPORTED_LOCATION "${_eli_prefix}/lib/libeli.so" IMPORTED_NO_SONAME TRUE)
    set_target_properties(eli::command PROPERTIES IMPORTED_LOCATION "${_eli_prefix}/bin/eli")
  endif()
endif()

unset(_eli_prefix)
