# The program, and the headers that it compiles users' models with.
include(GNUInstallDirs)

set(template ${PROJECT_SOURCE_DIR}/cli/commands/template.c.in)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${template})
file(READ ${template} bytes HEX)
string(REGEX REPLACE "(..)" "0x\\1," bytes ${bytes})
file(CONFIGURE OUTPUT template.c CONTENT "const char cli_template[] = {@bytes@0};\n" @ONLY)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(virelay ${cli_sources} ${PROJECT_BINARY_DIR}/template.c)
file(RELATIVE_PATH bin_to_include ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
target_compile_definitions(virelay PRIVATE VR_VERSION="${PROJECT_VERSION}"
                           VR_BIN_TO_INCLUDE="${bin_to_include}")
# A loaded model calls the engines in the program.
set_target_properties(virelay PROPERTIES ENABLE_EXPORTS ON)
target_link_libraries(virelay PRIVATE -Wl,--whole-archive virelay_library -Wl,--no-whole-archive)
# Gives every thread a stack on which to report a crash; see cli/process/crash.c.
target_link_options(virelay PRIVATE -Wl,--wrap=pthread_create)

# The build tree has the installed layout, made of links.
file(GLOB_RECURSE api_headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/shared/include
     shared/include/*.h)
file(REMOVE_RECURSE ${PROJECT_BINARY_DIR}/include)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include/virelay/shim)
foreach(header ${api_headers})
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/shared/include/${header}
         ${PROJECT_BINARY_DIR}/include/${header} SYMBOLIC)
endforeach()
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/models ${PROJECT_BINARY_DIR}/include/virelay/models SYMBOLIC)
