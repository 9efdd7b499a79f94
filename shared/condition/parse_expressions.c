/* Parses the arithmetic and logic of a condition, by recursive descent. */
#include "shared/condition/parser.h"

#include "shared/util/rational.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>

/* Numbers. */

/* A phrase that holds the parser's `number`. */
static vr_phrase *with_number(parser *p, vr_phrase_kind kind, const vr_phrase *left,
                              const char *at) {
    const double nearest = vr_rational_double(p->number);
    if (!isfinite(nearest))
        return refuse(p, at, "this number is too large");
    mpq_srcptr number = checked(p, (void *)vr_arena_rational(p->arena, p->number));
    return number ? make(p, (vr_phrase){kind, left, .number = number, .nearest = nearest}) : NULL;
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
    if (at[length] == ',' && is_digit(at[length + 1]))
        return refuse(p, at + length, "a number has no commas: write 1.5 or 1500");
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
        return closed(p, vr_parse_mention(p, true));
    p->at = at;
    if (is_digit(*at) || *at == '.')
        return parse_number(p);
    if (!begins_name(*at) || take(p, "and") || take(p, "or") || take(p, "not"))
        return refuse(p, at, "expected a number or a name");
    return vr_parse_mention(p, false);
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
    const int first = chain->mention;
    const int end = chain->mention_end;
    const vr_phrase *link = chain;
    vr_mention *mentions = p->condition->mentions;
    while (link && (link->relation == VR_EQ || link->relation == VR_NE) &&
           link->left->kind == VR_PHRASE_MENTION && link->right->kind == VR_PHRASE_MENTION &&
           strcmp(mentions[link->left->mention].name, mentions[link->right->mention].name) == 0)
        link = link->next;
    for (int i = first; !link && i < end; i++)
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

/* `!` binds as tightly as in C, so that `!x < 2` is refused rather than read as `not x < 2`. */
static vr_phrase *parse_not(parser *p) {
    const bool as_in_c = take(p, "!");
    if (!as_in_c && !take(p, "not"))
        return parse_comparison(p);
    const vr_phrase *operand = truth(p, nested(p, as_in_c ? parse_factor : parse_not));
    return operand ? make(p, (vr_phrase){VR_PHRASE_NOT, .left = operand}) : NULL;
}

static vr_phrase *parse_joined(parser *p, const char *word, const char *sign, vr_phrase_kind kind,
                               vr_phrase *(*operand)(parser *)) {
    vr_phrase *left = operand(p);
    for (const char *at = p->at; left && (take(p, word) || take(p, sign)); at = p->at) {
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
    return parse_joined(p, "and", "&&", VR_PHRASE_AND, parse_not);
}

static vr_phrase *parse_or(parser *p) {
    return parse_joined(p, "or", "||", VR_PHRASE_OR, parse_and);
}

static bool parse_whole(parser *p) {
    for (const char *next = p->at; *next; next++)
        if ((unsigned char)*next > SCHAR_MAX)
            return refuse(p, next, "this character is not ASCII, as names and operators are");
    advance(p, 0);
    vr_phrase *root = parse_or(p);
    if (root && *p->at)
        return refuse(p, p->at, "expected an operator, `and`, `or` or the end");
    p->condition->root = truth(p, root);
    return p->condition->root && vr_resolve_letters(p);
}

const vr_condition *vr_condition_parse(const char *text, vr_arena *arena, vr_error *error) {
    char plain[VR_LONGEST_CONDITION + 1];
    if (!vr_condition_plain(plain, text)) {
        vr_fail(error, VR_BAD_INPUT, "a condition can be at most %d characters long",
                VR_LONGEST_CONDITION);
        return NULL;
    }
    const size_t length = strlen(plain);
    vr_condition *condition = vr_arena_alloc(arena, 1, sizeof *condition);
    const char *copy = vr_arena_text(arena, plain, length);
    vr_mention *mentions = vr_arena_alloc(arena, length / 2 + 1, sizeof *mentions);
    if (!condition || !copy || !mentions) {
        vr_out_of_memory(error);
        return NULL;
    }
    *condition = (vr_condition){copy, .mentions = mentions};
    parser p = {condition, copy, arena, .error = error};
    mpq_init(p.number);
    const bool ok = parse_whole(&p);
    mpq_clear(p.number);
    return ok ? condition : NULL;
}
