#include "shared/problem/headings.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Stems, each between spaces. Words that could mean two things, such as `time`, `size`, `start` and
 * `nodes`, are left to --column. */
static const struct {
    const char *name, *stems;
} meanings[] = {
    [VR_MEANS_NOTHING] = {"", ""},
    [VR_MEANS_LENGTH] = {"length", " length duration runtime runningtime executiontime exectime "
                                   "elapsed elapsedtime elapsedraw processingtime servicetime "
                                   "burst bursttime cpuburst taskduration jobduration joblength "
                                   "tasklength actualduration actualruntime "},
    [VR_MEANS_ARRIVAL] = {"arrival", " arrival arrivaltime arrivalat arrivedat submit submittime "
                                     "submitted submittedat submittedtime submission "
                                     "submissiontime subtime release releasetime releasedate "
                                     "timestamp "},
    [VR_MEANS_REQUESTED] = {"requested", " requested requestedtime reqtime timelimit "
                                         "requestedwalltime requestedruntime walltimereq "
                                         "wallclockreq estimate estimatedruntime "},
    [VR_MEANS_DEADLINE] = {"deadline", " deadline due duedate duetime "},
    [VR_MEANS_WIDTH] = {"width", " width processors procs nprocs numprocs numprocessors cpus ncpus "
                                 "numcpus alloccpus cores ncores numcores allocatedprocessors "
                                 "numberofallocatedprocessors requestednumberofresources "},
    [VR_MEANS_WEIGHT] = {"weight", " weight "},
    [VR_MEANS_KEY] = {"key",
                      " key page pageid pagenumber object objectid objid url address lba lbn "
                      "blockid "},
    [VR_MEANS_LABEL] = {"label", " label "},
    [VR_MEANS_OWNER] = {"user", " user account tenant flow class queue thread "},
    [VR_MEANS_NAME] = {"task", " task job id name taskid jobid taskname jobname jobnumber "
                               "activity activityid activityname process processid pid "},
    [VR_MEANS_PARENTS] = {"parents", " parents parent parentids predecessors predecessor preds "
                                     "immediatepredecessors immediatepredecessor dependencies "
                                     "dependency dependson depends deps prerequisites "
                                     "precedingjob precedingjobnumber "},
    [VR_MEANS_CHILDREN] = {"children", " children successors successor "},
};

static const struct {
    int64_t nanoseconds;
    const char *words;
} units[] = {
    {1, " ns nanoseconds "},
    {1000, " us µs usec microseconds "},
    {1000000, " ms msec millis milliseconds "},
    {VR_SECOND, " s sec secs seconds "},
    {60LL * VR_SECOND, " min mins minutes "},
    {3600LL * VR_SECOND, " h hr hrs hours "},
    {86400LL * VR_SECOND, " d day days "},
    {604800LL * VR_SECOND, " weeks "},
};

static bool is_listed(const char *words, const char *word, size_t length) {
    char spaced[VR_STEM + 2];
    snprintf(spaced, sizeof spaced, " %.*s ", (int)length, word);
    return length > 0 && length < VR_STEM && strcasestr(words, spaced);
}

static bool is_letter(char letter) {
    return isalnum((unsigned char)letter) || (letter & 0x80);
}

static const char *stem_of_part(char stem[VR_STEM], const char *heading, const char *end) {
    size_t length = 0;
    for (; heading < end && length < VR_STEM - 1; heading++) {
        if ((*heading == '(' || *heading == '[') && !isdigit((unsigned char)heading[1]))
            break;
        if (is_letter(*heading))
            stem[length++] = (char)tolower((unsigned char)*heading);
    }
    stem[length] = '\0';
    return stem;
}

const char *vr_heading_stem(char stem[VR_STEM], const char *heading) {
    return stem_of_part(stem, heading, heading + strlen(heading));
}

bool vr_same_stem(const char *a, const char *b) {
    char one[VR_STEM];
    char other[VR_STEM];
    return strcmp(vr_heading_stem(one, a), vr_heading_stem(other, b)) == 0 && *one;
}

/* Also gives where the heading's last word begins. */
static int64_t final_unit(const char *heading, const char **word) {
    const char *end = heading + strlen(heading);
    while (end > heading && !is_letter(end[-1]))
        end--;
    /* A capital after a small letter begins a word, as in runtimeInSeconds. */
    for (*word = end; *word > heading && is_letter((*word)[-1]); --*word)
        if (*word < end && isupper((unsigned char)**word) && islower((unsigned char)(*word)[-1]))
            break;
    for (size_t i = 0; *word > heading && i < sizeof units / sizeof *units; i++)
        if (is_listed(units[i].words, *word, (size_t)(end - *word)))
            return units[i].nanoseconds;
    return 0;
}

int64_t vr_heading_unit(const char *heading) {
    const char *word = NULL;
    return final_unit(heading, &word);
}

static vr_meaning meaning_of_stem(const char *stem, size_t length) {
    for (size_t i = 0; i < sizeof meanings / sizeof *meanings; i++)
        if (is_listed(meanings[i].stems, stem, length))
            return (vr_meaning)i;
    return VR_MEANS_NOTHING;
}

vr_meaning vr_heading_meaning(const char *heading) {
    char stem[VR_STEM];
    const vr_meaning whole = meaning_of_stem(stem, strlen(vr_heading_stem(stem, heading)));
    const char *unit = NULL;
    if (whole != VR_MEANS_NOTHING || final_unit(heading, &unit) == 0)
        return whole;
    size_t length = strlen(stem_of_part(stem, heading, unit));
    if (length > 2 && strcmp(stem + length - 2, "in") == 0)
        length -= 2;
    const vr_meaning timed = meaning_of_stem(stem, length);
    return vr_is_time(timed) ? timed : VR_MEANS_NOTHING;
}

const char *vr_meaning_name(vr_meaning meaning) {
    return meanings[meaning].name;
}
