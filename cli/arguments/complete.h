/* Completion for a shell: cli/arguments/completion.bash passes it the words typed so far. */
#ifndef VR_CLI_ARGUMENTS_COMPLETE_H
#define VR_CLI_ARGUMENTS_COMPLETE_H

/* Prints, one to a line, what the last word may become; an empty line means any file. The words
 * follow `virelay`. It never compiles a model. */
void cli_complete(int count, char *const *words);

#endif
