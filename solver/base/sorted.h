/* Ascending arrays of numbers. */
#pragma once

#include "solver/base/numbers.h"

/* The index of the first entry above value, or count. */
static inline int first_above(int count, const double *ascending, double value) {
  int low = 0, high = count;
  while (low < high) {
    const int middle = low + (high - low) / 2;
    if (ascending[middle] > value)
      high = middle;
    else
      low = middle + 1;
  }
  return low;
}

/* For qsort. */
static inline int compare_doubles(const void *left, const void *right) {
  return order_of(*(const double *)left, *(const double *)right);
}
