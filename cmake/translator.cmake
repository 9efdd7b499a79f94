# virelay-translate, which lowers a model's C. It alone needs libclang.

file(GLOB llvm_folders /usr/lib/llvm-* /usr/lib64/llvm*)
list(SORT llvm_folders COMPARE NATURAL ORDER DESCENDING)
find_path(LIBCLANG_INCLUDE clang-c/Index.h HINTS ${llvm_folders} PATH_SUFFIXES include)
find_library(LIBCLANG clang HINTS ${LIBCLANG_INCLUDE}/.. PATH_SUFFIXES lib lib64)
if(NOT LIBCLANG_INCLUDE OR NOT LIBCLANG)
    message(FATAL_ERROR "libclang 12 or later is needed: install libclang-dev, or clang-devel")
endif()
pkg_check_modules(GMP REQUIRED IMPORTED_TARGET gmp)

file(GLOB translator_sources CONFIGURE_DEPENDS translate/*.c)
add_executable(virelay-translate ${translator_sources})
target_include_directories(virelay-translate PRIVATE ${PROJECT_SOURCE_DIR}
                           ${PROJECT_SOURCE_DIR}/shared/include)
target_include_directories(virelay-translate SYSTEM PRIVATE ${LIBCLANG_INCLUDE})
target_link_libraries(virelay-translate PRIVATE ${LIBCLANG} PkgConfig::GMP)
# The loader looks for it here, beside the folder of headers that it is given.
set(translator_folder libexec/virelay)
set_target_properties(virelay-translate PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${translator_folder})
