file(GLOB bench_sources CONFIGURE_DEPENDS *.c)
add_executable(virelay-bench ${bench_sources})
target_link_libraries(virelay-bench PRIVATE virelay_library)
target_compile_definitions(virelay-bench PRIVATE
    VR_SOURCE_FOLDER="${PROJECT_SOURCE_DIR}" VR_PROGRAM="$<TARGET_FILE:virelay>")
add_dependencies(virelay-bench virelay)
