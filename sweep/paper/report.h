/* Findings as one self-contained HTML page, and as a Markdown table. */
#ifndef VR_SWEEP_PAPER_REPORT_H
#define VR_SWEEP_PAPER_REPORT_H

#include "sweep/paper/judge.h"

typedef struct vr_report {
    const vr_finding *findings;
    int count;
    bool quick;
    const char *version; /* of the program */
} vr_report;

/* Gives the finding its picture, which is also saved as NAME.svg in the folder of its CSVs: a chart
 * of several worst cases, or else a witness. It has none if there is neither. */
bool vr_illustrate(vr_finding *finding, const char *folder, const volatile sig_atomic_t *stop,
                   vr_error *error);

enum { VR_SUMMARY_TEXT = 512 };
/* "3 of 9 points agree. At cpus=2 tasks=3: 21/11 (1.909); the paper has 1.899". */
const char *vr_finding_summary(char text[VR_SUMMARY_TEXT], const vr_finding *finding);

/* Each writes its file whole or not at all. */
bool vr_write_page(const vr_report *report, const char *path, vr_error *error);
bool vr_write_markdown(const vr_report *report, const char *path, vr_error *error);

#endif
