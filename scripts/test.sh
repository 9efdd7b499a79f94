# Sourced by ./run: `test` and `test-slurm`.

# Other versions format and lint differently.
llvm_tool() { if have "$1-14"; then echo "$1-14"; else echo "$1"; fi; }

check_format() {
    find "$root" \( -path "$root/.git" -o -path "$root/build*" -o -path "$builds" \) -prune \
        -o -name '*.[ch]' -print0 | xargs -0 -n 50 -P "$cores" "$(llvm_tool clang-format)" -n --Werror
}

# The build compiles some files once per engine; each is linted once. The analyzer's long
# explanations are left out: `clang-tidy -p build/test/lint FILE` gives them.
lint() {
    cmake -DBUILD="$1" -P "$root/cmake/lint_list.cmake" &&
        xargs -a "$1/lint/files" -d '\n' -n 4 -P "$cores" "$(llvm_tool clang-tidy)" --quiet \
            -p "$1/lint" 2>&1 |
        awk '/: error: / { skip = 0 } /: note: / { skip = 1 } !skip && !/ generated\.$/'
}

# The sanitizers cannot start under the tests that limit address space, so those use this build.
build_with_clang() {
    configure "$1" -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=Check -DCMAKE_C_FLAGS_CHECK=-O1 \
        -DVIRELAY_WERROR=ON
    build "$1" virelay
}

run_tests() {
    local folder=$builds/test
    lock test
    install_packages "${test_packages[@]}" "${lint_packages[@]}"
    configure "$folder" -DCMAKE_BUILD_TYPE=Check "-DCMAKE_C_FLAGS_CHECK=-O1 -g1" \
        -DVIRELAY_TESTS=ON -DVIRELAY_SANITIZE=ON -DVIRELAY_WERROR=ON
    stage format check_format || true
    if stage build build "$folder" all && stage "clang build" build_with_clang "$builds/clang"; then
        # Z3 allocates without pause, and ASan's defaults make that a fifth of the tests' time.
        export ASAN_OPTIONS=quarantine_size_mb=32:malloc_context_size=8:${ASAN_OPTIONS-}
        export VIRELAY_PLAIN_PROGRAM=$builds/clang/virelay
        stage tests ctest --test-dir "$folder" -j "$cores" --output-on-failure --no-tests=error \
            "$@" 9>&- || true
        stage lint lint "$folder" || true
    fi
    exit_if_failed
    say "all checks passed"
}

run_slurm_tests() {
    local folder=$builds/slurm
    lock slurm
    install_packages "${test_packages[@]}" "${slurm_packages[@]}"
    configure "$folder" -DCMAKE_BUILD_TYPE=Release -DVIRELAY_TESTS=ON
    build "$folder" virelay-slurm-tests || die "the build failed"
    exec ctest --test-dir "$folder" -C slurm -L slurm --verbose --no-tests=error "$@" 9>&-
}
