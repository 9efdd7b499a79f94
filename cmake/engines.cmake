# Compiles sources once per engine, and lists models in a generated table.

add_library(virelay_internals INTERFACE)
target_include_directories(virelay_internals INTERFACE ${PROJECT_SOURCE_DIR}
                           ${PROJECT_SOURCE_DIR}/shared/include)
target_link_libraries(virelay_internals INTERFACE PkgConfig::DEPS Threads::Threads m
                      ${CMAKE_DL_LIBS})

# Adds to `target` the remaining arguments, compiled for `engine` as the library <name>_<engine>.
function(virelay_compile_for target name engine)
    if(NOT ARGN)
        return()
    endif()
    string(TOUPPER ${engine} macro)
    add_library(${name}_${engine} OBJECT ${ARGN})
    target_compile_definitions(${name}_${engine} PRIVATE VR_${macro})
    target_link_libraries(${name}_${engine} PRIVATE virelay_internals)
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:${name}_${engine}>)
endfunction()

# Adds to `target` each model file that follows, and a vr_builds table of them named `table`.
function(virelay_add_models target table)
    foreach(source ${ARGN})
        get_filename_component(stem ${source} NAME_WE)
        string(MAKE_C_IDENTIFIER ${stem} id)
        set_source_files_properties(${source} PROPERTIES COMPILE_DEFINITIONS VR_MODEL_ID=${id})
    endforeach()
    foreach(engine fast exact symbolic)
        virelay_compile_for(${target} ${table} ${engine} ${ARGN})
    endforeach()
    if(ARGN)
        # Compiled only for its errors; see VR_FORBID_ASSIGNMENT.
        add_library(${table}_checked OBJECT ${ARGN})
        target_compile_definitions(${table}_checked PRIVATE VR_FORBID_ASSIGNMENT)
        target_compile_options(${table}_checked PRIVATE -O0 -fno-sanitize=all)
        target_include_directories(${table}_checked PRIVATE ${PROJECT_SOURCE_DIR}/shared/include)
        add_dependencies(${target} ${table}_checked)
    endif()

    file(GLOB parts CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/models/*/*.h)
    set(generated ${CMAKE_CURRENT_BINARY_DIR}/${table}.c)
    set(script ${PROJECT_SOURCE_DIR}/cmake/model_table.cmake)
    add_custom_command(OUTPUT ${generated}
        COMMAND ${CMAKE_COMMAND} -DTABLE=${table} "-DSOURCES=${ARGN}" -DOUTPUT=${generated}
                -P ${script}
        DEPENDS ${ARGN} ${parts} ${script} VERBATIM)
    target_sources(${target} PRIVATE ${generated})
endfunction()
