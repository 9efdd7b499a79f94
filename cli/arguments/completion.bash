# Bash completion for virelay. The program itself lists the candidates.
_virelay() {
    local line=${COMP_LINE:0:COMP_POINT} words candidate
    read -ra words <<<"$line"
    [[ $line == *[[:space:]] ]] && words+=("")
    local typed=${words[-1]}
    # Bash replaces only what follows an equals sign.
    local kept=
    [[ $typed == *=* && $COMP_WORDBREAKS == *=* ]] && kept=${typed%=*}=

    COMPREPLY=()
    while IFS= read -r candidate; do
        if [[ -n $candidate ]]; then
            COMPREPLY+=("${candidate#"$kept"}")
        else
            compopt -o default 2>/dev/null
        fi
    done < <("$1" --complete "${words[@]:1}" 2>/dev/null)
    [[ ${COMPREPLY[0]-} == *= ]] && compopt -o nospace 2>/dev/null
    return 0
}
complete -F _virelay virelay
