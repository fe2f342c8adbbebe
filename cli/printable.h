/* Keeps control characters from the standard output, whichever command prints there. */
#ifndef RIGFIT_CLI_PRINTABLE_H
#define RIGFIT_CLI_PRINTABLE_H

#include <stdbool.h>

/*
 * From now on `stdout` prints as text_printable() does; in JSON it escapes them, which loses
 * nothing. Call it once. A file's own bytes go to STDOUT_FILENO, which stays as it is.
 */
void printable_take_stdout(bool is_json);

#endif
