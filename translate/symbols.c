#include "translate/symbols.h"

typedef struct slot {
    CXCursor declaration;
    int type, name;
    bool in_memory;
} slot;

static symbols table;
static slot *slots;
static int slots_used;
static bool initialising;

symbols *all_symbols(void) {
    return &table;
}

static int add_function(CXCursor source, int initialised) {
    function *added = allocate(sizeof *added);
    *added = (function){source, initialised, type_from(clang_getCursorType(source)),
                        .lowered.name = text_number(name_of(source))};
    make_room(&table.functions, table.function_count, sizeof added);
    table.functions[table.function_count] = added;
    return table.function_count++;
}

int function_number(CXCursor definition) {
    for (int i = 0; i < table.function_count; i++)
        if (clang_equalCursors(table.functions[i]->source, definition))
            return i;
    return add_function(definition, -1);
}

int global_number(CXCursor source) {
    for (int i = 0; i < table.global_count && clang_isDeclaration(source.kind); i++)
        if (clang_equalCursors(table.globals[i]->source, source))
            return i;
    global *added = allocate(sizeof *added);
    added->source = source;
    added->lowered =
        (vr_global){text_number(name_of(source)), type_from(clang_getCursorType(source)),
                    add_function(source, table.global_count)};
    make_room(&table.globals, table.global_count, sizeof added);
    table.globals[table.global_count] = added;
    return table.global_count++;
}

node *global_address(int number, CXCursor source) {
    const vr_global *lowered = &table.globals[number]->lowered;
    node *address = new_node(VR_OP_GLOBAL, pointer_to(lowered->type), source);
    address->op.value = number;
    address->op.name = lowered->name;
    return address;
}

void begin_function(bool is_initialiser) {
    slots_used = 0;
    initialising = is_initialiser;
}

bool in_initialiser(void) {
    return initialising;
}

int slot_count(void) {
    return slots_used;
}

int new_slot(CXCursor declaration, int type) {
    make_room(&slots, slots_used, sizeof *slots);
    const int name = clang_Cursor_isNull(declaration) ? 0 : text_number(name_of(declaration));
    slots[slots_used] = (slot){declaration, type, name, is_aggregate(type)};
    return slots_used++;
}

int slot_of(CXCursor declaration) {
    for (int i = slots_used; i-- > 0;)
        if (clang_equalCursors(slots[i].declaration, declaration))
            return i;
    return -1;
}

static node *about_slot(vr_operation code, int type, int number, CXCursor source) {
    node *made = new_node(code, type, source);
    made->op.value = number;
    made->op.name = slots[number].name;
    return made;
}

node *slot_address(int number, CXCursor source) {
    slots[number].in_memory = true;
    node *address = about_slot(VR_OP_OBJECT, pointer_to(slots[number].type), number, source);
    address->op.extra = slots[number].type;
    return address;
}

node *slot_node(int number, CXCursor source) {
    const int type = slots[number].type;
    if (!slots[number].in_memory)
        return about_slot(VR_OP_LOCAL, type, number, source);
    node *load = unary(VR_OP_LOAD, type, slot_address(number, source));
    load->op.name = slots[number].name;
    return load;
}

node *declaration_of(int number, CXCursor source) {
    return about_slot(VR_OP_DECLARE, VOID_TYPE, number, source);
}

void renumber_slot(node *tree, int from, int to) {
    if (tree->op.code == VR_OP_LOCAL && tree->op.value == from)
        tree->op.value = to;
    for (node *operand = tree->first; operand; operand = operand->next)
        renumber_slot(operand, from, to);
}

void move_to_memory(node *tree) {
    for (node *operand = tree->first; operand; operand = operand->next)
        move_to_memory(operand);
    const int number = (int)tree->op.value;
    if (tree->op.code == VR_OP_DECLARE && slots[number].in_memory)
        tree->op.extra = slots[number].type;
    if (tree->op.code == VR_OP_LOCAL && slots[number].in_memory) {
        node *const next = tree->next;
        *tree = *slot_node(number, tree->source);
        tree->next = next;
    }
}
