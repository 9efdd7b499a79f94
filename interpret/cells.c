/* Lists a state's scalars under their names in C. */
#include "interpret/state.h"

#include "interpret/memory.h"
#include "interpret/numbers.h"
#include "interpret/varying/varying.h"

#include <limits.h>

/* The things of one type in a state. */
typedef struct vr_targets {
    vr_object *state;
    int type;
    vr_address *at;
    int count, capacity;
    struct vr_targets *next;
} vr_targets;

typedef struct naming {
    const char *text, *name, *brackets;
    int index[VR_MAX_INDICES];
    int indices;
} naming;

typedef struct listing {
    vr_machine *m;
    vr_object *state;
    vr_state_cell *cells;
    naming *namings; /* by cell */
    int count, capacity, naming_capacity;
    vr_targets *targets;
} listing;

static naming of_field(naming outer, const char *field) {
    const char *dot = *outer.name && *field ? "." : "";
    outer.text = vr_message("%s%s%s", outer.text, dot, field);
    outer.name = vr_message("%s%s%s", outer.name, dot, field);
    return outer;
}

static naming of_element(naming outer, int index) {
    outer.text = vr_message("%s[%d]", outer.text, index);
    if (outer.indices == VR_MAX_INDICES) {
        outer.name = vr_message("%s.%d", outer.name, index);
    } else {
        outer.brackets = &"[i][j][k]"[3 * (VR_MAX_INDICES - 1 - outer.indices)];
        outer.index[outer.indices++] = index;
    }
    return outer;
}

static void find_targets(const vr_machine *m, vr_targets *found, vr_address at, int type) {
    const vr_type *whole = vr_type_at(m, type);
    if (type == found->type) {
        vr_reserve(&found->at, &found->capacity, found->count, sizeof at);
        found->at[found->count++] = at;
    }
    for (int i = 0; whole->kind == VR_TYPE_STRUCT && i < whole->count; i++) {
        const vr_field *field = &m->program->fields[whole->inner + i];
        vr_address inner = at;
        inner.offset += field->offset;
        if (vr_type_at(m, field->type)->kind == VR_TYPE_ARRAY) {
            inner.low = inner.offset;
            inner.high = inner.offset + vr_type_at(m, field->type)->size;
        }
        find_targets(m, found, inner, field->type);
    }
    for (int i = 0; whole->kind == VR_TYPE_ARRAY && i < whole->count; i++) {
        find_targets(m, found, at, whole->inner);
        at.offset += vr_type_at(m, whole->inner)->size;
    }
}

static int element_count(const vr_object *object) {
    return object->layout ? object->size / object->layout->size : 0;
}

static vr_targets *targets_of(listing *list, int type) {
    vr_targets *found = list->targets;
    while (found && found->type != type)
        found = found->next;
    if (found)
        return found;
    found = vr_scratch(1, sizeof *found);
    *found = (vr_targets){list->state, type, .next = list->targets};
    for (vr_object *object = list->state; object; object = object->next)
        for (int i = 0; i < element_count(object); i++) {
            vr_address at = vr_start_of(object).address;
            at.offset = i * object->layout->size;
            find_targets(list->m, found, at, object->layout->type);
        }
    return list->targets = found;
}

static void list_scalar(listing *list, vr_cell *cell, const vr_type *type, naming named) {
    vr_state_cell added = {
        .key = {vr_message("%s%s", named.name, named.brackets), .where = vr_current->model->where},
        .text = named.text,
        .kind = type->kind == VR_TYPE_REAL   ? VR_KIND_NUM
                : type->kind == VR_TYPE_BOOL ? VR_KIND_BOOL
                                             : VR_KIND_INT,
        .is_pointer = type->kind >= VR_TYPE_POINTER,
        .cell = cell};
    for (int i = 0; i < VR_MAX_INDICES; i++)
        added.key.index[i] = i < named.indices ? named.index[i] : VR_NONE;
    if (added.is_pointer) {
        added.targets = targets_of(list, type->kind == VR_TYPE_POINTER ? type->inner : -1);
        added.most = added.targets->count;
    } else if (added.kind != VR_KIND_NUM) {
        added.least = vr_least_of(type) < INT_MIN ? INT_MIN : (long)vr_least_of(type);
        added.most = vr_most_of(type) > INT_MAX ? INT_MAX : (long)vr_most_of(type);
    }
    vr_reserve(&list->cells, &list->capacity, list->count, sizeof added);
    vr_reserve(&list->namings, &list->naming_capacity, list->count, sizeof named);
    list->namings[list->count] = named;
    list->cells[list->count++] = added;
}

/* In the order of the object's cells, of which `*next` is the next. */
static void list_part(listing *list, vr_cell **next, int type, naming named) {
    const vr_type *whole = vr_type_at(list->m, type);
    for (int i = 0; whole->kind == VR_TYPE_ARRAY && i < whole->count; i++)
        list_part(list, next, whole->inner, of_element(named, i));
    for (int i = 0; whole->kind == VR_TYPE_STRUCT && i < whole->count; i++) {
        const vr_field *field = &list->m->program->fields[whole->inner + i];
        list_part(list, next, field->type, of_field(named, field->name));
    }
    if (whole->kind != VR_TYPE_VOID && whole->kind <= VR_TYPE_PICK)
        list_scalar(list, (*next)++, whole, named);
}

/* Allocated memory is named after the first pointer to it, if that is listed already. */
static naming name_of(const listing *list, const vr_object *object, int number) {
    for (int i = 0; i < list->count; i++) {
        const vr_datum *value = &list->cells[i].cell->value;
        if (value->form == VR_FORM_POINTER && value->address.object == object)
            return list->namings[i];
    }
    const char *name = number == 0 ? "" : vr_message("allocation-%d", number);
    return (naming){name, name, .brackets = ""};
}

const vr_cells *vr_cells_so_far(const vr_state *s) {
    vr_machine *m = vr_machine_for(vr_current->model->lowered);
    vr_object *state = vr_state_object(m, (void *)s);
    if (state->listed)
        return state->listed;
    listing list = {m, .state = state};
    int number = 0;
    for (vr_object *object = state; object; object = object->next) {
        const naming named = name_of(&list, object, number++);
        const int count = element_count(object);
        const bool is_one_struct =
            count == 1 && vr_type_at(m, object->layout->type)->kind == VR_TYPE_STRUCT;
        vr_cell *next = object->cells;
        for (int i = 0; i < count; i++)
            list_part(&list, &next, object->layout->type,
                      is_one_struct ? named : of_element(named, i));
    }
    vr_cells *cells = vr_scratch(1, sizeof *cells);
    *cells = (vr_cells){list.count, list.cells};
    return state->listed = cells;
}

const vr_cells *vr_cells_of(const vr_state *s) {
    const vr_cells *cells = vr_cells_so_far(s);
    vr_object *state = vr_state_object(vr_current->machine, (void *)s);
    if (state->next && !state->next->listed)
        for (vr_object *object = state->next; object; object = object->next)
            object->listed = cells;
    return cells;
}

static int number_of_target(const vr_targets *targets, vr_datum pointer) {
    if (pointer.form != VR_FORM_POINTER)
        return 0;
    for (int i = 0; i < targets->count; i++)
        if (targets->at[i].object == pointer.address.object &&
            targets->at[i].offset == pointer.address.offset)
            return i + 1;
    return VR_NONE;
}

bool vr_cell_number(const vr_state_cell *cell, vr_datum *number) {
    const vr_datum value = *number = cell->cell->value;
    if (value.form == VR_FORM_UNSET || value.form == VR_FORM_ROUNDED)
        return false;
    if (!cell->is_pointer)
        return true;
    if (!vr_varies(value)) {
        *number = vr_whole(number_of_target(cell->targets, value));
        return number->whole != VR_NONE;
    }
    vr_cases *numbers = vr_new_cases((size_t)value.pointers->count);
    for (; numbers->count < value.pointers->count; numbers->count++) {
        const struct vr_case *each = &value.pointers->at[numbers->count];
        numbers->at[numbers->count] =
            (struct vr_case){each->when, vr_whole(number_of_target(cell->targets, each->value))};
        if (numbers->at[numbers->count].value.whole == VR_NONE)
            return false;
    }
    *number = vr_from_integer_cases(numbers);
    number->unset = value.unset;
    return true;
}

bool vr_cell_get(const vr_state_cell *cell, vr_any *value) {
    vr_datum number;
    if (!vr_cell_number(cell, &number) || !vr_is_false(number.unset) || !vr_is_finite(number) ||
        number.form == VR_FORM_WIDE)
        return false;
    if (cell->kind == VR_KIND_NUM)
        *value = vr_any_num(number.num);
    else if (cell->kind == VR_KIND_BOOL)
        *value = vr_any_bool(vr_is_not_zero(vr_current->machine, number));
    else
        *value = vr_any_int(vr_varies(number) ? vr_as_small(number) : vr_int_of(number.whole));
    return number.form != VR_FORM_WHOLE ||
           (vr_integer_of(number) >= INT_MIN && vr_integer_of(number) <= INT_MAX);
}

static vr_datum target_numbered(const vr_targets *targets, vr_datum number) {
    const bool exists = number.whole > 0 && number.whole <= targets->count;
    return exists ? vr_pointer(targets->at[number.whole - 1]) : vr_whole(0);
}

void vr_cell_set(const vr_state_cell *cell, vr_any value) {
    vr_datum set = value.kind == VR_KIND_NUM    ? vr_real(value.num)
                   : value.kind == VR_KIND_BOOL ? vr_truth(value.truth)
                                                : vr_from_vr_int(value.whole);
    if (cell->is_pointer && vr_varies(set)) {
        const vr_cases *numbers = vr_cases_of(vr_current->machine, set);
        vr_cases *targets = vr_new_cases((size_t)numbers->count);
        for (; targets->count < numbers->count; targets->count++)
            targets->at[targets->count] =
                (struct vr_case){numbers->at[targets->count].when,
                                 target_numbered(cell->targets, numbers->at[targets->count].value)};
        set = (vr_datum){VR_FORM_POINTERS, .pointers = targets};
    } else if (cell->is_pointer) {
        set = target_numbered(cell->targets, set);
    }
    cell->cell->value = set;
}

unsigned vr_cell_uses(const vr_state_cell *cell) {
    const unsigned uses = cell->cell->uses;
    cell->cell->uses = 0;
    return uses;
}
