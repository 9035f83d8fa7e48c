/* Tables of text, whatever program saved them. */
#pragma once

#include "solver/base/arena.h"
#include "solver/base/error.h"

/* From UTF-8, UTF-16, UTF-32 or Latin-1 to a string of ASCII with \n for every line end. A minus sign, a micro sign and
 * a hard space become '-', 'u' and ' '; other letters become '?'. It belongs to pool. */
fembem_status csv_decode(const char *bytes, size_t size, arena *pool, const char **text, fembem_error *err);

enum { CSV_COLUMNS = 32 };

/* Without the quotes and spaces around it. */
typedef struct {
  const char *text;
  int length;
} csv_cell;

typedef struct {
  const char *next; /* the text of the rows to come; set this alone before the first */
  int line;         /* from 1 */
  int count;        /* the cells beyond it are empty */
  csv_cell cells[CSV_COLUMNS];
} csv_row;

/* Goes on to the next row that is not empty. The separator ' ' stands for any run of spaces. */
bool csv_next_row(csv_row *row, char separator);

typedef struct {
  bool valid;
  double value;
  char mark;        /* the decimal one, '.' or ',', or 0 if it has none */
  bool may_be_1000; /* as in 1,234, the mark could also stand between thousands */
} csv_number;

csv_number csv_read_number(csv_cell cell);
