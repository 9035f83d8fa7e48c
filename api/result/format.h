/* Numbers and tables as people read them. */
#pragma once

#include "api/base/sink.h"

typedef struct {
  char text[80];
} quantity_text;

/* Four digits and an SI prefix, "55.63 pF/m"; six digits and no prefix if the unit is NULL, "1" or "1/m". NaN is "-".
 */
quantity_text format_quantity(double value, const char *unit);
/* Both components with the prefix and the decimals of the larger: "(1.582, 0.000) nN/m". */
quantity_text format_vector(const double *xy, const char *unit);
/* "25,039". */
quantity_text format_count(double count);

enum { TABLE_MOST_ROWS = 24, TABLE_MOST_COLUMNS = 10 };

/* {0} is an empty table. Its cells are borrowed; those beyond its bounds are dropped. */
typedef struct {
  int rows, columns;
  const char *cells[TABLE_MOST_ROWS][TABLE_MOST_COLUMNS];
} text_table;

void table_set(text_table *table, int row, int column, const char *text);
/* Indented, with the first column set to the left and the others to the right. Cells may be users' text. */
void table_write(const text_table *table, sink *out);

/* Breaks text into lines that fit a terminal, the first after `lead` and the others indented as far. */
void write_wrapped(sink *out, const char *lead, const char *text);
