# Sourced by ./run: installing packages, building, and timing the stages of a check.

# PACKAGE, or PACKAGE:COMMAND where any source of that command will do.
program_packages=(gcc:cc libc6-dev cmake:cmake ninja-build:ninja pkg-config:pkg-config libz3-dev
    libgsl-dev libgmp-dev libjansson-dev libgraphviz-dev zlib1g-dev libclang-dev libcadical-dev g++
    gnuplot-nox:gnuplot)
test_packages=(libcmocka-dev z3:z3 cvc5:cvc5 clang:clang)
bench_packages=(z3:z3 xz-utils:xz)
lint_packages=(clang-format:clang-format clang-tidy:clang-tidy)
slurm_packages=(slurmctld:slurmctld slurmd:slurmd slurm-client:sbatch iproute2:ip)
fuzz_packages=(libcmocka-dev clang:clang libclang-rt-dev)

say() { echo "run: $*" >&2; }
# Statuses 1 to 4 are virelay's answers, so a failure here must not look like one.
die() { say "$*"; exit 70; }
have() { command -v "$1" >/dev/null; }

# One run at a time installs and builds. Closing descriptor 9 lets the next one in.
lock() {
    mkdir -p "$builds" 2>/dev/null || true
    [[ -w $builds ]] || die "cannot write to $builds; set VIRELAY_BUILD to a folder for the build"
    exec 9>"$builds/$1.lock"
    flock -n 9 || flock -w 2 9 || { say "waiting for another build"; flock 9; }
}

missing_packages() {
    local installed entry
    installed=$(dpkg-query -W -f=' ${db:Status-Status}=${Package} ' "${@%%:*}" 2>/dev/null || true)
    for entry; do
        if [[ $entry == *:* ]]; then
            have "${entry#*:}" || echo "${entry%%:*}"
        elif [[ $installed != *" installed=$entry "* ]]; then
            echo "$entry"
        fi
    done
}

install_packages() {
    have apt-get || return 0 # elsewhere, CMake names what it cannot find
    local missing sudo=()
    mapfile -t missing < <(missing_packages "${program_packages[@]}" "$@")
    ((${#missing[@]} > 0)) || return 0
    if (($(id -u) != 0)); then
        have sudo || die "as root, run: apt-get install ${missing[*]}"
        sudo=(sudo)
    fi
    say "installing missing packages${sudo[0]:+ with sudo}: ${missing[*]}"
    local apt=("${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=600)
    "${apt[@]}" update </dev/null >&2 || say "could not update the package lists; trying anyway"
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" </dev/null >&2 ||
        die "could not install: ${missing[*]}"
}

# configure FOLDER OPTION...: unless that was done already, here and with these options.
configure() {
    local folder=$1 wanted="$root $*"
    shift
    [[ -f $folder/build.ninja && -f $folder/configured && $(<"$folder/configured") == "$wanted" ]] && return
    say "building in $folder"
    rm -f "$folder/CMakeCache.txt"
    cmake -S "$root" -B "$folder" -G Ninja --log-level=WARNING "$@" </dev/null >&2 ||
        die "could not configure the build"
    echo "$wanted" >"$folder/configured"
}

# build FOLDER TARGET...: silent when there is nothing to do.
build() {
    ninja -C "$1" -j "$cores" "${@:2}" </dev/null 2>&1 |
        sed -u '/^ninja: \(Entering directory\|no work to do\)/d; /Re-checking globbed/d' >&2
}

failures=()
stage() {
    local name=$1 start=$SECONDS status=0
    shift
    say "$name"
    "$@" || { status=1; failures+=("$name"); }
    say "$name took $((SECONDS - start)) s"
    return $status
}

exit_if_failed() {
    ((${#failures[@]} > 0)) || return 0
    printf 'run: FAILED: %s\n' "${failures[@]}" >&2
    exit 1
}
