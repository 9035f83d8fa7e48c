/* The store's format, as the steps that lead to it. A store of format N has had the first N. */
#pragma once

#include "server/store/database.h"

/* Ended by NULL. A step that has been released never changes: a new format is a new step. */
extern const char *const format_steps[];

/* Takes the steps that the store lacks, all or none. It refuses a newer store, and another program's database. */
fembem_status format_upgrade(database *db, const char *const *steps, fembem_error *err);
