/* Calls: of the model's own functions, of the API, and of the C library's that can be lifted. */
#include "translate/bridge.h"
#include "translate/lower.h"

#include <string.h>

/* Lists of names, between spaces. One from <math.h> stands for its float and long versions too. */
static const struct {
    const char *names;
    vr_builtin builtin;
} builtins[] = {
    {" fmin ", VR_BUILTIN_MINIMUM},
    {" fmax ", VR_BUILTIN_MAXIMUM},
    {" fabs abs labs llabs imaxabs ", VR_BUILTIN_MAGNITUDE},
    {" floor ", VR_BUILTIN_FLOOR},
    {" ceil ", VR_BUILTIN_CEILING},
    {" trunc ", VR_BUILTIN_TRUNCATE},
    {" round lround llround ", VR_BUILTIN_ROUND},
    {" fmod ", VR_BUILTIN_MODULO},
    {" pow ", VR_BUILTIN_POWER},
    {" isinf isinf_sign ", VR_BUILTIN_IS_INFINITE},
    {" isfinite ", VR_BUILTIN_IS_FINITE},
    {" expect ", VR_BUILTIN_FIRST},
    {" vr_allocate ", VR_BUILTIN_ARRAY},
    {" calloc ", VR_BUILTIN_CALLOC},
    {" malloc ", VR_BUILTIN_MALLOC},
    {" realloc ", VR_BUILTIN_REALLOC},
    {" free ", VR_BUILTIN_FREE},
    {" memcpy memmove ", VR_BUILTIN_MEMMOVE},
    {" memset ", VR_BUILTIN_MEMSET},
    {" qsort ", VR_BUILTIN_QSORT},
    {" vr_require_at ", VR_BUILTIN_REQUIRE},
    {" vr_checked_index ", VR_BUILTIN_CHECKED_INDEX},
    {" vr_within_bound ", VR_BUILTIN_WITHIN_BOUND},
    {" __assert_fail ", VR_BUILTIN_ASSERTION},
    {" abort trap unreachable ", VR_BUILTIN_ABORT},
    {" exit _Exit _exit ", VR_BUILTIN_EXIT},
    {" vr_num_carry vr_int_carry vr_bool_carry ", VR_BUILTIN_CARRY},
    {" isnan ", VR_BUILTIN_NOTHING},
    {" popcount popcountl popcountll ", VR_BUILTIN_SET_BITS},
    {" parity parityl parityll ", VR_BUILTIN_PARITY},
    {" ctz ctzl ctzll ", VR_BUILTIN_TRAILING_ZEROS},
    {" clz clzl clzll ", VR_BUILTIN_LEADING_ZEROS},
    {" ffs ffsl ffsll ", VR_BUILTIN_FIRST_SET},
};

static const char PRINTING[] = " printf fprintf puts fputs putchar fputc putc fflush perror ";
static const char INFINITIES[] = " inf huge_val ";
static const char PURE[] =
    " sqrt cbrt exp exp2 expm1 log log2 log10 log1p ldexp hypot sin cos tan atan atan2 tanh erf "
    "lgamma tgamma strlen strcmp strncmp strcasecmp strncasecmp strchr strrchr strstr strspn "
    "strcspn strpbrk strcpy strncpy strcat strncat memcmp memchr snprintf sprintf sscanf atoi atol "
    "atof strtol strtoul strtoll strtoull strtod isalpha isdigit isalnum isspace isupper islower "
    "ispunct isxdigit toupper tolower ";
static const char STATEFUL[] = " fopen fclose fscanf fgets fgetc getc feof getenv ";
static const char RANDOM[] =
    " rand random rand_r drand48 lrand48 srand srandom srand48 time clock ";

static bool is_listed(const char *list, const char *name) {
    return strstr(list, format_text(" %s ", name)) != NULL;
}

static bool is_among(const char *list, const char *name, CXCursor declaration) {
    const char *bare = strncmp(name, "__builtin_", 10) == 0 ? name + 10 : name;
    const vr_type result = type_at(type_from(clang_getCursorResultType(declaration)));
    const bool has_suffix = result.kind == VR_TYPE_REAL && result.size != sizeof(double);
    return is_listed(list, format_text("%.*s", (int)strlen(bare) - has_suffix, bare));
}

static node *with_arguments(node *call, CXCursor source) {
    for (int i = 0; i < clang_Cursor_getNumArguments(source); i++) {
        node *value = lower_value(clang_Cursor_getArgument(source, (unsigned)i));
        with(call, is_aggregate(value->op.type) ? address_of(value) : value);
    }
    call->op.flags |= all_symbols()->arguments_backwards ? VR_BACKWARDS : 0;
    return call;
}

static node *call_of(node *callee, int type, CXCursor source) {
    node *call = with(new_node(VR_OP_CALL, type, source), callee);
    if (!is_aggregate(type))
        return with_arguments(call, source);
    node *block = new_node(VR_OP_BLOCK, VOID_TYPE, source);
    const int slot = new_temporary(block, type);
    call->op.type = pointer_to(type);
    with(block, with_arguments(with(call, slot_address(slot, source)), source));
    return temporary_after(block, slot);
}

static node *direct_call(CXCursor definition, int type, CXCursor source) {
    if (clang_Cursor_isVariadic(definition))
        return refuse(type, source, "a function with `...` cannot be lifted; give it parameters");
    if (clang_Cursor_getNumArguments(definition) != clang_Cursor_getNumArguments(source))
        return refuse(type, source, "'%s' is given the wrong number of arguments",
                      name_of(definition));
    node *callee =
        new_node(VR_OP_FUNCTION, pointer_to(type_from(clang_getCursorType(definition))), source);
    callee->op.value = function_number(definition);
    callee->op.name = all_symbols()->functions[callee->op.value]->lowered.name;
    return call_of(callee, type, source);
}

static node *builtin_call(vr_builtin builtin, const char *name, int type, CXCursor source) {
    node *call = new_node(VR_OP_BUILTIN, type, source);
    call->op.value = builtin;
    call->op.name = text_number(name);
    return call;
}

static bool is_outside_model(const node *tree) {
    return tree->op.code == VR_OP_REFUSE;
}

/* The fast engine prints; the others evaluate the arguments, apart from such as stderr. */
static node *printing_call(const char *name, int type, CXCursor source) {
    node *call = builtin_call(VR_BUILTIN_NOTHING, name, type, source);
    for (int i = 0; i < clang_Cursor_getNumArguments(source); i++) {
        node *value = lower_value(clang_Cursor_getArgument(source, (unsigned)i));
        if (!is_outside_model(value) || type_at(value->op.type).kind != VR_TYPE_POINTER)
            with(call, value);
    }
    return call;
}

static node *native_call(CXCursor declaration, vr_bridge_kind kind, int type, CXCursor source) {
    node *call = with_arguments(new_node(VR_OP_NATIVE, type, source), source);
    call->op.value = bridge_to(declaration, kind, source);
    call->op.name = text_number(name_of(declaration));
    return call->op.value >= 0 ? call
                               : refuse(type, source, "'%s' takes or gives what cannot be lifted",
                                        name_of(declaration));
}

static node *quotient(CXCursor source, int type) {
    node *a = lower_value(clang_Cursor_getArgument(source, 0));
    return binary(VR_OP_DIVIDE, type, a, lower_value(clang_Cursor_getArgument(source, 1)));
}

/* NULL if the function is not one that the interpreter performs. */
static node *known_call(const char *name, CXCursor declaration, int type, CXCursor source) {
    for (size_t i = 0; i < sizeof builtins / sizeof *builtins; i++)
        if (is_among(builtins[i].names, name, declaration))
            return with_arguments(builtin_call(builtins[i].builtin, name, type, source), source);
    if (strcmp(name, "vr_quotient") == 0)
        return quotient(source, type);
    if (strcmp(name, "vr_whole_show") == 0)
        return native_call(declaration, VR_BRIDGE_API, type, source);
    if (is_among(INFINITIES, name, declaration))
        return new_node(VR_OP_INFINITE, type, source);
    return is_among(PRINTING, name, declaration) ? printing_call(name, type, source) : NULL;
}

static node *outside_call(const char *name, CXCursor declaration, int type, CXCursor source) {
    if (strncmp(name, "vr_", 3) == 0)
        return native_call(declaration,
                           is_listed(" vr_refuse vr_fault ", name)         ? VR_BRIDGE_FATAL
                           : is_listed(" vr_note_text vr_num_text ", name) ? VR_BRIDGE_NOTE
                                                                           : VR_BRIDGE_API,
                           type, source);
    if (is_among(PURE, name, declaration))
        return native_call(declaration, VR_BRIDGE_LIBRARY, type, source);
    if (is_listed(STATEFUL, name))
        return native_call(declaration, VR_BRIDGE_FILE, type, source);
    if (is_listed(RANDOM, name))
        return refuse(type, source,
                      "a call of '%s' cannot be lifted; get what the environment decides from "
                      "vr_choose, so that a proof tries every value",
                      name);
    return refuse(type, source,
                  "a call of the library function '%s' cannot be lifted; write it out in the model",
                  name);
}

/* The function that is called by name, or a null cursor. */
static CXCursor callee_of(CXCursor expression) {
    while (expression.kind == CXCursor_ParenExpr ||
           (expression.kind == CXCursor_UnexposedExpr && children_of(expression).count == 1))
        expression = last_child(expression);
    if (expression.kind == CXCursor_GenericSelectionExpr)
        return callee_of(selected_by(expression));
    const CXCursor declaration = clang_getCursorReferenced(expression);
    return expression.kind == CXCursor_DeclRefExpr && declaration.kind == CXCursor_FunctionDecl
               ? declaration
               : clang_getNullCursor();
}

node *lower_call(CXCursor source) {
    const CXCursor expression = children_of(source).at[0];
    const int type = value_type(clang_getCursorType(source));
    const CXCursor declaration = callee_of(expression);
    if (clang_Cursor_isNull(declaration))
        return call_of(lower_value(expression), type, source);
    const char *name = name_of(declaration);
    const CXCursor definition = clang_getCursorDefinition(declaration);
    const bool defined = !clang_Cursor_isNull(definition);
    node *known = !defined || strncmp(name, "vr_", 3) == 0
                      ? known_call(name, declaration, type, source)
                      : NULL;
    if (known)
        return known;
    return defined ? direct_call(definition, type, source)
                   : outside_call(name, declaration, type, source);
}
