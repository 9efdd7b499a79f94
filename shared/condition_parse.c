/* A recursive-descent parser for conditions. Each function returns NULL or false once it has
 * reported an error. */
#include "shared/condition.h"

#include "shared/rational.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct parser {
    vr_condition *condition;
    const char *at; /* never at a space */
    vr_arena *arena;
    vr_error *error;
    int depth;
    mpq_t number;
} parser;

static int column_of(const parser *p, const char *at) {
    return (int)(at - p->condition->text) + 1;
}

static void *refuse(parser *p, const char *at, const char *why) {
    vr_condition_fail(p->error, p->condition->text, column_of(p, at), "%s", why);
    return NULL;
}

static void *checked(parser *p, void *memory) {
    if (!memory)
        vr_out_of_memory(p->error);
    return memory;
}

static void advance(parser *p, size_t length) {
    p->at += length;
    p->at += strspn(p->at, " ");
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool begins_name(char c) {
    return c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* A hyphen belongs to a name if a letter follows it. */
static size_t name_length(const char *at) {
    size_t length = 0;
    while (begins_name(at[length]) ||
           (length > 0 &&
            (is_digit(at[length]) || (at[length] == '-' && begins_name(at[length + 1])))))
        length++;
    return length;
}

static bool take(parser *p, const char *token) {
    const size_t length = strlen(token);
    if (strncmp(p->at, token, length) != 0 || (begins_name(*token) && name_length(p->at) != length))
        return false;
    advance(p, length);
    return true;
}

static const char *take_name(parser *p) {
    const size_t length = name_length(p->at);
    const char *name = checked(p, vr_arena_text(p->arena, p->at, length));
    advance(p, length);
    return name;
}

static vr_phrase *make(parser *p, vr_phrase phrase) {
    vr_phrase *made = checked(p, vr_arena_alloc(p->arena, 1, sizeof *made));
    if (made)
        *made = phrase;
    return made;
}

/* A phrase that holds the parser's `number`. */
static vr_phrase *with_number(parser *p, vr_phrase_kind kind, const vr_phrase *left,
                              const char *at) {
    const double nearest = vr_rational_double(p->number);
    if (!isfinite(nearest))
        return refuse(p, at, "this number is too large");
    mpq_srcptr number = checked(p, (void *)vr_arena_rational(p->arena, p->number));
    return number ? make(p, (vr_phrase){kind, left, .number = number, .nearest = nearest}) : NULL;
}

/* Indices. */

static bool whole_number(parser *p, int *value) {
    const size_t digits = strspn(p->at, "0123456789");
    if (digits == 0 || digits > 9)
        return refuse(p, p->at,
                      digits ? "this index is too large"
                             : "expected an index, such as 2, 0..5, * or t");
    *value = (int)strtol(p->at, NULL, 10);
    advance(p, digits);
    return true;
}

static int find_letter(const vr_condition *condition, const char *name) {
    for (int i = 0; i < condition->letter_count; i++)
        if (strcmp(condition->letters[i].name, name) == 0)
            return i;
    return VR_NONE;
}

static bool parse_index(parser *p, vr_index *index) {
    vr_condition *condition = p->condition;
    const char *at = p->at;
    *index = (vr_index){VR_NONE, 0};
    if (!begins_name(*at))
        return whole_number(p, &index->offset);
    const char *name = take_name(p);
    if (!name)
        return false;
    if (find_letter(condition, name) == VR_NONE) {
        if (condition->letter_count == VR_MOST_LETTERS)
            return refuse(p, at, "a condition can have at most 4 named indices");
        condition->letters[condition->letter_count++] = (vr_letter){name, 0, VR_LAST_INDEX, false};
    }
    index->letter = find_letter(condition, name);
    const int sign = take(p, "+") ? 1 : take(p, "-") ? -1 : 0;
    if (sign != 0 && !whole_number(p, &index->offset))
        return false;
    index->offset *= sign;
    condition->letters[index->letter].is_number |= sign != 0;
    return true;
}

/* What follows `t=`. */
static bool parse_letter_range(parser *p, vr_letter *letter, const char *at) {
    if (letter->last != VR_LAST_INDEX)
        return refuse(p, at, "this index has a range already");
    if (!whole_number(p, &letter->first))
        return false;
    if (!take(p, ".."))
        return refuse(p, p->at, "expected a range, as in t=0..5");
    return whole_number(p, &letter->last) &&
           (letter->first <= letter->last || refuse(p, at, "this range is empty"));
}

static bool parse_subscript(parser *p, vr_subscript *subscript) {
    const char *at = p->at;
    *subscript = (vr_subscript){{VR_NONE, 0}, {VR_NONE, VR_LAST_INDEX}, true};
    if (take(p, "*"))
        return true;
    if (!parse_index(p, &subscript->first))
        return false;
    const vr_index first = subscript->first;
    subscript->last = first;
    subscript->is_range = take(p, "..");
    if (!subscript->is_range)
        return first.letter == VR_NONE || first.offset != 0 || !take(p, "=") ||
               parse_letter_range(p, &p->condition->letters[first.letter], at);
    if (!parse_index(p, &subscript->last))
        return false;
    const vr_index last = subscript->last;
    if (first.letter != VR_NONE)
        p->condition->letters[first.letter].is_number = true;
    if (last.letter != VR_NONE)
        p->condition->letters[last.letter].is_number = true;
    return first.letter != last.letter || first.offset <= last.offset ||
           refuse(p, at, "this range is empty");
}

/* Numbers. */

static vr_phrase *parse_mention(parser *p, bool summed) {
    if (!begins_name(*p->at))
        return refuse(p, p->at, "expected a name, as in sum(length[*])");
    const int position = p->condition->mention_count++;
    vr_mention *mention = &p->condition->mentions[position];
    *mention = (vr_mention){.column = column_of(p, p->at), .summed = summed, .letter = VR_NONE};
    mention->name = take_name(p);
    while (mention->name && take(p, "[")) {
        if (mention->count == VR_MOST_SUBSCRIPTS)
            return refuse(p, p->at, "no value has so many indices");
        if (!parse_subscript(p, &mention->subscripts[mention->count++]))
            return NULL;
        if (!take(p, "]"))
            return refuse(p, p->at, "expected ]");
    }
    return mention->name ? make(p, (vr_phrase){VR_PHRASE_MENTION, .mention = position}) : NULL;
}

static vr_phrase *parse_number(parser *p) {
    const char *at = p->at;
    size_t length = strspn(at, "0123456789.");
    if (tolower((unsigned char)at[length]) == 'e') {
        const size_t digits = length + 1 + (at[length + 1] == '-' || at[length + 1] == '+');
        if (is_digit(at[digits]))
            length = digits + strspn(at + digits, "0123456789");
    }
    const char *text = checked(p, vr_arena_text(p->arena, at, length));
    if (!text)
        return NULL;
    vr_error cause;
    if (!vr_rational_parse(p->number, text, &cause))
        return refuse(p, at, cause.message);
    advance(p, length);
    return with_number(p, VR_PHRASE_NUMBER, NULL, at);
}

static vr_phrase *parse_or(parser *p);

static vr_phrase *nested(parser *p, vr_phrase *(*parse)(parser *)) {
    if (p->depth == VR_DEEPEST_CONDITION)
        return refuse(p, p->at, "this is nested too deeply");
    p->depth++;
    vr_phrase *phrase = parse(p);
    p->depth--;
    return phrase;
}

static vr_phrase *closed(parser *p, vr_phrase *phrase) {
    return !phrase || take(p, ")") ? phrase : refuse(p, p->at, "expected )");
}

static vr_phrase *numeric(parser *p, vr_phrase *phrase, const char *at) {
    if (phrase && phrase->kind >= VR_PHRASE_COMPARISON)
        return refuse(p, at, "expected a number, but this is true or false");
    return phrase;
}

/* Multiplies by the parser's `number`. */
static vr_phrase *scaled(parser *p, const vr_phrase *phrase, const char *at) {
    if (phrase->kind != VR_PHRASE_NUMBER)
        return with_number(p, VR_PHRASE_TIMES, phrase, at);
    mpq_mul(p->number, p->number, phrase->number);
    return with_number(p, VR_PHRASE_NUMBER, NULL, at);
}

static vr_phrase *parse_factor(parser *p) {
    const char *at = p->at;
    if (take(p, "-")) {
        const vr_phrase *operand = numeric(p, nested(p, parse_factor), at);
        mpq_set_si(p->number, -1, 1);
        return operand ? scaled(p, operand, at) : NULL;
    }
    if (take(p, "("))
        return closed(p, nested(p, parse_or));
    if (take(p, "sum") && take(p, "("))
        return closed(p, parse_mention(p, true));
    p->at = at;
    if (is_digit(*at) || *at == '.')
        return parse_number(p);
    if (!begins_name(*at) || take(p, "and") || take(p, "or") || take(p, "not"))
        return refuse(p, at, "expected a number or a name");
    return parse_mention(p, false);
}

static vr_phrase *multiply(parser *p, const vr_phrase *left, const vr_phrase *right,
                           const char *at) {
    const bool by_right = right->kind == VR_PHRASE_NUMBER;
    if (!by_right && (*at == '/' || left->kind != VR_PHRASE_NUMBER))
        return refuse(p, at, "a condition is linear: multiply and divide only by a constant");
    mpq_set(p->number, by_right ? right->number : left->number);
    if (*at == '/' && mpq_sgn(p->number) == 0)
        return refuse(p, at, "this divides by zero");
    if (*at == '/')
        mpq_inv(p->number, p->number);
    return scaled(p, by_right ? left : right, at);
}

static vr_phrase *add(parser *p, const vr_phrase *left, const vr_phrase *right, const char *at) {
    if (left->kind != VR_PHRASE_NUMBER || right->kind != VR_PHRASE_NUMBER)
        return make(
            p, (vr_phrase){*at == '+' ? VR_PHRASE_PLUS : VR_PHRASE_MINUS, left, .right = right});
    (*at == '+' ? mpq_add : mpq_sub)(p->number, left->number, right->number);
    return with_number(p, VR_PHRASE_NUMBER, NULL, at);
}

typedef vr_phrase *combiner(parser *, const vr_phrase *, const vr_phrase *, const char *);

static vr_phrase *parse_series(parser *p, const char *signs, vr_phrase *(*operand)(parser *),
                               combiner *combine) {
    const char *begin = p->at;
    vr_phrase *left = operand(p);
    while (left && *p->at && strchr(signs, *p->at)) {
        const char *sign = p->at;
        advance(p, 1);
        const char *at = p->at;
        const vr_phrase *right = numeric(p, left, begin) ? numeric(p, operand(p), at) : NULL;
        left = right ? combine(p, left, right, sign) : NULL;
    }
    return left;
}

static vr_phrase *parse_product(parser *p) {
    return parse_series(p, "*/", parse_factor, multiply);
}

static vr_phrase *parse_sum(parser *p) {
    return parse_series(p, "+-", parse_product, add);
}

/* Truth. */

static bool take_relation(parser *p, vr_relation *relation) {
    static const struct {
        const char *sign;
        vr_relation relation;
    } signs[] = {{"<=", VR_LE}, {">=", VR_GE}, {"==", VR_EQ}, {"!=", VR_NE},
                 {"<", VR_LT},  {">", VR_GT},  {"=", VR_EQ}};
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
        if (take(p, signs[i].sign)) {
            *relation = signs[i].relation;
            return true;
        }
    return false;
}

static void note_matching(parser *p, const vr_phrase *chain) {
    const vr_phrase *link = chain;
    vr_mention *mentions = p->condition->mentions;
    while (link && (link->relation == VR_EQ || link->relation == VR_NE) &&
           link->left->kind == VR_PHRASE_MENTION && link->right->kind == VR_PHRASE_MENTION &&
           strcmp(mentions[link->left->mention].name, mentions[link->right->mention].name) == 0)
        link = link->next;
    for (int i = chain->mention; !link && i < chain->mention_end; i++)
        mentions[i].only_matched = !mentions[i].summed;
}

static vr_phrase *parse_comparison(parser *p) {
    const int first_mention = p->condition->mention_count;
    const char *at = p->at;
    vr_phrase *left = parse_sum(p);
    vr_phrase *chain = NULL;
    vr_phrase *last = NULL;
    for (vr_relation relation = VR_EQ; left && take_relation(p, &relation);) {
        if (!numeric(p, left, at))
            return NULL;
        at = p->at;
        vr_phrase *right = numeric(p, parse_sum(p), at);
        vr_phrase *link =
            right ? make(p, (vr_phrase){VR_PHRASE_COMPARISON, left, right, .relation = relation})
                  : NULL;
        if (!link)
            return NULL;
        if (last)
            last->next = link;
        chain = chain ? chain : link;
        last = link;
        left = right;
    }
    if (!chain)
        return left;
    chain->mention = first_mention;
    chain->mention_end = p->condition->mention_count;
    note_matching(p, chain);
    return chain;
}

/* A name by itself says that the value is not 0. */
static vr_phrase *truth(parser *p, vr_phrase *phrase) {
    if (!phrase || phrase->kind >= VR_PHRASE_COMPARISON)
        return phrase;
    if (phrase->kind != VR_PHRASE_MENTION)
        return refuse(p, p->at, "expected a comparison: <, <=, ==, !=, >= or >");
    mpq_set_ui(p->number, 0, 1);
    const vr_phrase *zero = with_number(p, VR_PHRASE_NUMBER, NULL, p->at);
    const vr_phrase comparison = {VR_PHRASE_COMPARISON,
                                  phrase,
                                  zero,
                                  .relation = VR_NE,
                                  .mention = phrase->mention,
                                  .mention_end = phrase->mention + 1};
    return zero ? make(p, comparison) : NULL;
}

static vr_phrase *parse_not(parser *p) {
    if (!take(p, "not"))
        return parse_comparison(p);
    const vr_phrase *operand = truth(p, nested(p, parse_not));
    return operand ? make(p, (vr_phrase){VR_PHRASE_NOT, .left = operand}) : NULL;
}

static vr_phrase *parse_joined(parser *p, const char *word, vr_phrase_kind kind,
                               vr_phrase *(*operand)(parser *)) {
    vr_phrase *left = operand(p);
    for (const char *at = p->at; left && take(p, word); at = p->at) {
        const char *after = p->at;
        p->at = at;
        left = truth(p, left);
        p->at = after;
        const vr_phrase *right = left ? truth(p, operand(p)) : NULL;
        left = right ? make(p, (vr_phrase){kind, left, .right = right}) : NULL;
    }
    return left;
}

static vr_phrase *parse_and(parser *p) {
    return parse_joined(p, "and", VR_PHRASE_AND, parse_not);
}

static vr_phrase *parse_or(parser *p) {
    return parse_joined(p, "or", VR_PHRASE_OR, parse_and);
}

/* A letter may be used as a number before the subscript that introduces it. */
static bool resolve_letters(parser *p) {
    vr_condition *condition = p->condition;
    bool is_subscript[VR_MOST_LETTERS] = {false};
    bool names_a_value = false;
    for (int i = 0; i < condition->mention_count; i++) {
        vr_mention *mention = &condition->mentions[i];
        if (mention->count == 0)
            mention->letter = find_letter(condition, mention->name);
        if (mention->letter != VR_NONE)
            condition->letters[mention->letter].is_number = true;
        names_a_value |= mention->letter == VR_NONE;
        for (int k = 0; k < mention->count; k++)
            if (!mention->subscripts[k].is_range && mention->subscripts[k].first.letter != VR_NONE)
                is_subscript[mention->subscripts[k].first.letter] = true;
    }
    for (int i = 0; i < condition->letter_count; i++)
        if (!is_subscript[i])
            return vr_condition_fail(p->error, condition->text, 1,
                                     "'%.40s' ends a range, but is nowhere an index by itself",
                                     condition->letters[i].name);
    return names_a_value || refuse(p, condition->text, "this names no value of the model");
}

static bool parse_whole(parser *p) {
    advance(p, 0);
    vr_phrase *root = parse_or(p);
    if (root && *p->at)
        return refuse(p, p->at, "expected an operator, `and`, `or` or the end");
    p->condition->root = truth(p, root);
    return p->condition->root && resolve_letters(p);
}

const vr_condition *vr_condition_parse(const char *text, vr_arena *arena, vr_error *error) {
    const size_t length = strlen(text);
    if (length > VR_LONGEST_CONDITION) {
        vr_fail(error, VR_BAD_INPUT, "a condition can be at most %d characters long",
                VR_LONGEST_CONDITION);
        return NULL;
    }
    vr_condition *condition = vr_arena_alloc(arena, 1, sizeof *condition);
    char *copy = vr_arena_text(arena, text, length);
    vr_mention *mentions = vr_arena_alloc(arena, length / 2 + 1, sizeof *mentions);
    if (!condition || !copy || !mentions) {
        vr_out_of_memory(error);
        return NULL;
    }
    for (char *next = copy; (next = strpbrk(next, "\t\r\n")); next++)
        *next = ' ';
    *condition = (vr_condition){copy, .mentions = mentions};
    parser p = {condition, copy, arena, .error = error};
    mpq_init(p.number);
    const bool ok = parse_whole(&p);
    mpq_clear(p.number);
    return ok ? condition : NULL;
}
