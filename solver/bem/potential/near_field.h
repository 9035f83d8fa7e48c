/* The field of the elements that are too near a batch of points for an expansion, summed directly. */
#pragma once

#include "solver/bem/multipole/expansion.h"

typedef struct {
  int count;
  bem_element *elements;
  layer *layers;
} near_elements;

/* Adds their field, with its gradient, to the batch's. */
void near_field_add(const near_elements *near, double radius, point_batch *batch);
