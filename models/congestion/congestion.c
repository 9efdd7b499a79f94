/* Congestion control: four senders on CCAC's path, with its examples and lemmas as queries. */
#include "forever.h"
#include "lemmas.h"
#include "senders.h"
#include "system.h"

static void start(vr_state *s) {
    open_flow(s, senders[vr_param_int("sender")]);
}

static const vr_param params[] = {
    {"sender", VR_WORD, "aimd", "the congestion control algorithm", .words = SENDER_NAMES},
    {"paced", VR_YES_NO, "no", .help = "whether const and aimd spread a window over a round trip"},
    CONGESTION_PARAMS,
    {0},
};

#define AIMD "sender=aimd buffer=1 "
#define COPA "sender=copa start=lossless "

static const vr_query queries[] = {
    CONGESTION_QUERIES,
    {"bbr-never-starves", VR_HOLDS, "CCAC's example: never-starves, for BBR", .ask = never_starves,
     .settings = "sender=bbr start=lossless periodic=2"},
    {"copa-never-starves", VR_HOLDS, "CCAC's example: never-starves, for Copa",
     .ask = never_starves, .settings = "sender=copa compose=no periodic=2"},
    {"aimd-never-bursts", VR_HOLDS,
     "CCAC's example: a window of 2 never overflows a buffer of 2 in a burst",
     .ask = aimd_never_bursts, .settings = "sender=aimd buffer=2 steps=5 start=lossless"},
    {"aimd-window-falls", VR_HOLDS, "A1: a window that is too large falls",
     .ask = aimd_window_falls, .settings = AIMD},
    {"aimd-loss-drains", VR_HOLDS, "A2: too much undetected loss falls, or the window does",
     .ask = aimd_loss_drains, .settings = AIMD, .assumes = "quantum"},
    {"aimd-steady", VR_HOLDS, "A3: a window and undetected loss within bounds end within them",
     .ask = aimd_steady, .settings = AIMD},
    {"aimd-steady-forever", VR_INVARIANT,
     "A3 for runs of any length: the bounds hold from time 6 on", .ask = aimd_steady_forever,
     .settings = AIMD "lookback=6 steps=8"},
    {"aimd-never-loses-early", VR_HOLDS, "A4 repaired: no loss with a window well below the buffer",
     .ask = aimd_never_loses_early, .settings = AIMD},
    {"aimd-not-always-early", VR_HOLDS, "A4 as shipped: no such loss at every step at once",
     .ask = aimd_not_always_early, .settings = AIMD "overflow=1"},
    {"copa-window-falls", VR_HOLDS, "C1: a window that is too large falls",
     .ask = copa_window_falls, .settings = COPA},
    {"copa-queue-drains", VR_HOLDS, "C2: a queue that is too long falls", .ask = copa_queue_drains,
     .settings = COPA},
    {"copa-window-grows", VR_HOLDS, "C3: a window that is too small grows",
     .ask = copa_window_grows, .settings = COPA "compose=no steps=15"},
    {"copa-steady", VR_HOLDS, "C4: a window and queue within bounds end within them",
     .ask = copa_steady, .settings = COPA "compose=no"},
    {0},
};

VR_MODEL(.name = "congestion", .summary = "AIMD, BBR and Copa on CCAC's model of a network path",
         .params = params, .queries = queries, .start = start, CONGESTION_SYSTEM);
