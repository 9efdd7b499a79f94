# Compiles sources once per engine, and lists models in a generated table.

add_library(virelay_internals INTERFACE)
target_include_directories(virelay_internals INTERFACE ${PROJECT_SOURCE_DIR}
                           ${PROJECT_SOURCE_DIR}/shared/include)
target_compile_definitions(virelay_internals INTERFACE VR_SHIM)
target_link_libraries(virelay_internals INTERFACE PkgConfig::DEPS cadical stdc++ Threads::Threads m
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

# Has the translator lower a model, and sets `result` to the C file that it writes.
function(virelay_lower source id result)
    set(stem ${CMAKE_CURRENT_BINARY_DIR}/lowered/${id})
    file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/lowered)
    add_custom_command(OUTPUT ${stem}.c
        COMMAND ${CMAKE_C_COMPILER} -E -std=gnu11 -DVR_LOWERING -D__NO_CTYPE -U_FORTIFY_SOURCE
                -I${PROJECT_SOURCE_DIR}/shared/include -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=
                -MD -MF ${stem}.d -MT ${stem}.c ${source} -o ${stem}.i
        COMMAND virelay-translate ${stem}.i ${stem}.c ${PROJECT_SOURCE_DIR}/
        DEPENDS ${source} virelay-translate DEPFILE ${stem}.d VERBATIM)
    set_source_files_properties(${stem}.c PROPERTIES
                                COMPILE_OPTIONS "-std=gnu11;-w;-O0;-g0;-fno-sanitize=all")
    set(${result} ${stem}.c PARENT_SCOPE)
endfunction()

# Adds to `target` each model file that follows, and a vr_builds table of them named `table`.
function(virelay_add_models target table)
    set(all_lowered "")
    foreach(source ${ARGN})
        get_filename_component(stem ${source} NAME_WE)
        string(MAKE_C_IDENTIFIER ${stem} id)
        virelay_lower(${source} ${id} lowered)
        list(APPEND all_lowered ${lowered})
        set_source_files_properties(${source} ${lowered}
                                    PROPERTIES COMPILE_DEFINITIONS VR_MODEL_ID=${id})
    endforeach()
    if(ARGN)
        add_library(${table}_fast OBJECT ${ARGN})
        target_include_directories(${table}_fast PRIVATE ${PROJECT_SOURCE_DIR}/shared/include)
        # What the loader does for a user's model with the linker; see sim/native.c.
        target_compile_definitions(${table}_fast PRIVATE qsort=__wrap_qsort calloc=__wrap_calloc
                                   malloc=__wrap_malloc realloc=__wrap_realloc free=__wrap_free)
        target_sources(${target} PRIVATE $<TARGET_OBJECTS:${table}_fast>)
        add_custom_target(${table}_lowered DEPENDS ${all_lowered})
        foreach(engine exact symbolic)
            virelay_compile_for(${target} ${table} ${engine} ${all_lowered})
            add_dependencies(${table}_${engine} ${table}_lowered)
        endforeach()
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
