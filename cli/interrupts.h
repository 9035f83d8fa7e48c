/* Ctrl-C, and the other signals that ask a command to stop. */
#pragma once

#include <stdbool.h>

/* From now on SIGINT, SIGTERM and SIGHUP only make `interrupted` true; a second one ends the process at once. */
void catch_interrupts(void);
bool interrupted(void);
/* Ends the process by the signal that was caught, if one was, as the shell expects. */
void exit_if_interrupted(void);
