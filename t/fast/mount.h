/* The fast rig as a FUSE folder, with a file for each drive: a0-01 is card a, position 0, bay 1. */
#ifndef RIGFIT_T_FAST_MOUNT_H
#define RIGFIT_T_FAST_MOUNT_H

#include "t/fast/rules.h"

/*
 * Serves until SIGTERM, or until its parent ends, and then prints how late it has been at worst.
 * False if the folder cannot be mounted.
 */
bool fast_mount(const struct fast_rules *rules, const char *directory);

#endif
