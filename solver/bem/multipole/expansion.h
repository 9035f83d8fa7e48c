/* Power series of an analytic function about a disc with centre c and radius r:
 *
 *     outer, of sources inside the disc:    a₀ log((x − c) / R) + Σ aₖ (r / (x − c))ᵏ,  with a₀ real
 *     inner, of sources far from the disc:  Σ aₖ ((x − c) / r)ᵏ */
#pragma once

#include "solver/bem/analytic.h"

enum { TERMS = 32 };

typedef struct {
  vec2 center;
  double radius;
} disc;

typedef struct {
  double re[TERMS], im[TERMS];
} series;

/* The field has two series: the real part of the first is u, and the second is ∂x u − i ∂y u. */
enum { VALUE, GRADIENT, SERIES_COUNT };

typedef struct {
  disc around;
  series of[SERIES_COUNT];
} expansion;

/* What the translations share. */
typedef struct {
  int series_count; /* 1 leaves the gradient out */
  double radius;    /* R */
  double binomial[TERMS][TERMS], factorial[TERMS], per_factorial[TERMS];
} expansion_rules;

/* An element's densities, each divided by 2π: ∫ φ ds, and the mean and rise of w (0 if it is two-sided). */
typedef struct {
  double charge, mean, rise;
} layer;

void expansion_rules_fill(expansion_rules *rules, int series_count, double radius);

/* Whether the series of either disc are good to 10⁻¹¹ in the other. */
bool discs_apart(disc a, disc b);

/* Adds an element inside outer's disc to it. */
void expansion_add_element(expansion *outer, const bem_element *e, layer density);
/* Adds the outer expansion of some of its sources to that of `whole`. */
void expansion_add_part(const expansion_rules *rules, const expansion *part, expansion *whole);
/* Adds an outer expansion to the inner one of a disc apart from it. */
void expansion_add_outer(const expansion_rules *rules, const expansion *outer, expansion *inner);
/* Sets the series of `part`, whose disc is given, to the same polynomials as those of `whole`. */
void expansion_restrict(const expansion_rules *rules, const expansion *whole, expansion *part);

/* Points, and the field there, laid out for vector loops. Those past `count` repeat the last. */
enum { BATCH = 64, LANES = 8 };

typedef struct {
  int count; /* a multiple of LANES */
  double x[BATCH], y[BATCH];
  double re[SERIES_COUNT][BATCH], im[SERIES_COUNT][BATCH];
} point_batch;

/* Sets the batch's field to that of an inner expansion. */
void expansion_evaluate(const expansion_rules *rules, const expansion *inner, point_batch *batch);
