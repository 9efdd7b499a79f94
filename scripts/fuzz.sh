# Sourced by ./run: `fuzz`.

fuzz_one() {
    local folder=$1 seconds=$2 name=$3
    local corpus=$folder/corpus/$name log=$folder/$name.log
    mkdir -p "$corpus"
    if "$folder/tests/fuzz/fuzz-$name" -max_total_time="$seconds" -max_len=4096 -timeout=20 \
        -dict="$root/tests/fuzz/words.dict" -artifact_prefix="$folder/$name-" \
        "$corpus" "$root/tests/data" >"$log" 2>&1; then
        tail -n 1 "$log"
    else
        tail -n 60 "$log"
        return 1
    fi
}

run_fuzzers() {
    local folder=$builds/fuzz seconds=60 name known
    if [[ ${1-} =~ ^[1-9][0-9]*$ ]]; then seconds=$1; shift; fi
    lock fuzz
    install_packages "${fuzz_packages[@]}"
    # Clang 14 does not define the macro with which arenas guard their pieces.
    configure "$folder" -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=Fuzz \
        "-DCMAKE_C_FLAGS_FUZZ=-O1 -g -w -fsanitize=fuzzer-no-link -D__SANITIZE_ADDRESS__" \
        -DVIRELAY_TESTS=ON -DVIRELAY_SANITIZE=ON -DVIRELAY_FUZZ=ON
    build "$folder" virelay-fuzzers || die "the build failed"
    exec 9>&-
    known=("$folder"/tests/fuzz/fuzz-*)
    known=("${known[@]##*/fuzz-}")
    (($# > 0)) || set -- "${known[@]}"
    for name; do
        [[ " ${known[*]} " == *" $name "* ]] || { say "no fuzzer '$name'; there are: ${known[*]}"; exit 2; }
    done
    for name; do
        stage "fuzzing $name" fuzz_one "$folder" "$seconds" "$name" || true
    done
    exit_if_failed
}
