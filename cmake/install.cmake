# `cmake --install` and the Debian package. An installation may be moved: all of its paths are
# relative to one another.
include(CMakePackageConfigHelpers)

set(manual ${PROJECT_BINARY_DIR}/virelay.1.gz)
add_custom_command(OUTPUT ${manual} DEPENDS virelay VERBATIM
    COMMAND virelay --manual > virelay.1
    COMMAND gzip -9nf virelay.1)
add_custom_target(manual ALL DEPENDS ${manual})

install(TARGETS virelay virelay_library)
cmake_path(GET CMAKE_INSTALL_INCLUDEDIR PARENT_PATH beside_headers)
cmake_path(APPEND beside_headers ${translator_folder})
install(TARGETS virelay-translate DESTINATION ${beside_headers})
install(FILES ${manual} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES cli/arguments/completion.bash RENAME virelay
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)

# For models: the API, and the built-in models' reusable parts.
install(DIRECTORY shared/include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY models DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/virelay
        FILES_MATCHING PATTERN *.h)

# For programs that link the library: its entry points, and whatever they include.
set(library_include ${CMAKE_INSTALL_INCLUDEDIR}/virelay/library)
set(pending verify/verify.h verify/explain/explain.h shared/condition/condition.h
            sim/simulate.h sim/replay.h sim/input/read.h sim/input/fit.h shared/load/load.h
            shared/trace/trace.h shared/util/rational.h)
set(library_headers "")
while(pending)
    list(POP_FRONT pending header)
    if(header IN_LIST library_headers OR NOT EXISTS ${PROJECT_SOURCE_DIR}/${header})
        continue()
    endif()
    list(APPEND library_headers ${header})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
    get_filename_component(folder ${header} DIRECTORY)
    install(FILES ${header} DESTINATION ${library_include}/${folder})
    file(STRINGS ${header} includes REGEX "^#include \"")
    list(TRANSFORM includes REPLACE "^#include \"([^\"]*)\".*" "\\1")
    list(APPEND pending ${includes})
endwhile()

# Version 0.1 had these headers directly under shared/, and programs may include them there.
foreach(header util/arena util/error util/rational util/text problem/problem problem/workload
               condition/condition trace/record trace/trace)
    cmake_path(GET header FILENAME name)
    file(CONFIGURE OUTPUT forwarding/${name}.h CONTENT "#include \"shared/${header}.h\"\n")
    install(FILES ${PROJECT_BINARY_DIR}/forwarding/${name}.h DESTINATION ${library_include}/shared)
endforeach()

# The library is static, so its users link what it needs.
list(JOIN library_modules " " requires)
file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/virelay.pc.in virelay.pc @ONLY)
configure_file(cmake/virelay-config.cmake.in virelay-config.cmake @ONLY)
write_basic_package_version_file(virelay-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/virelay.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES ${PROJECT_BINARY_DIR}/virelay-config.cmake
              ${PROJECT_BINARY_DIR}/virelay-config-version.cmake
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/virelay)

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Virelay project")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "A heuristic is written once, in C. The same source is simulated on random and\nreal workloads, and lifted into Z3 to find its exact worst case.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc, libc6-dev, binutils, gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, pkg-config, libz3-dev, libgsl-dev, libgmp-dev, \
libjansson-dev, libgraphviz-dev, zlib1g-dev, libcadical-dev, g++")
include(CPack)
