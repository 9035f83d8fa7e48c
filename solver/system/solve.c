/* Solves with α M + β L. */
#include "solver/base/numbers.h"
#include "solver/base/vectors.h"
#include "solver/system/pencil.h"

#define BALANCED 1e-7 /* a net load below this part of the gross one is the quadrature's error */
#define LARGEST_BACKWARD_ERROR 1e-9

static bool is_flux_linkage(const pencil *p, int i) {
  const int nodes = p->space->mesh->node_count;
  return i >= nodes && p->space->unknowns.is_flux_linkage[i - nodes];
}

/* A settled state has no Φ, only its rate. */
static bool is_solved_for(const pencil *p, int i) {
  return p->space->unknowns.role[i] == ROLE_FREE && !(p->kind == PENCIL_SETTLED && is_flux_linkage(p, i));
}

typedef struct {
  const pencil *p;
  double weight;
} free_space_term;

typedef struct {
  int node, row;
} node_row;

/* Adds a piece's S. A node's value may be made of several unknowns, or of no free one. */
static void add_piece(const free_space_term *D, int k, const int *row_of, int size, double *block, node_row *pairs,
                      double *column) {
  const interface *gamma = &D->p->space->gamma;
  const free_piece *piece = &gamma->pieces[k];
  int count = 0;
  for (int node = 0; node < piece->curve.node_count; node++)
    for (int i = gamma->nodes[piece->first_node + node]; i >= 0; i = anchor_of(D->p, i))
      if (row_of[i] >= 0) pairs[count++] = (node_row){node, row_of[i]};
  for (int j = 0; j < count; j++) {
    exterior_column(D->p->free_space, D->p->gauged, k, pairs[j].node, column);
    double *target = block + (size_t)pairs[j].row * size;
    for (int i = 0; i < count; i++) target[pairs[i].row] += D->weight * column[pairs[i].node];
  }
}

static fembem_status add_free_space(void *context, const int *row_of, int size, double *block, fembem_error *err) {
  const free_space_term *D = context;
  const interface *gamma = &D->p->space->gamma;
  SCRATCH(scratch);
  node_row *pairs = ARRAY(&scratch, node_row, (size_t)DEEPEST_CHAIN * gamma->node_count);
  double *column = ARRAY(&scratch, double, gamma->node_count);
  if (scratch.failed) return fail_no_memory(err);
  for (int k = 0; k < gamma->piece_count; k++) add_piece(D, k, row_of, size, block, pairs, column);
  return FEMBEM_OK;
}

/* Γ, the anchors and the scalars come last. */
static void place_unknowns(const pencil *p, unsigned char *place) {
  const discrete_space *space = p->space;
  for (int i = 0; i < p->pattern.size; i++) place[i] = i < space->mesh->node_count ? PLACE_INTERIOR : PLACE_TRAILING;
  for (int i = 0; i < space->gamma.node_count; i++) place[space->gamma.nodes[i]] = PLACE_TRAILING;
  for (int i = 0; p->anchor && i < space->mesh->node_count; i++)
    if (p->anchor[i] >= 0) place[p->anchor[i]] = PLACE_TRAILING;
  for (int i = 0; i < p->pattern.size; i++)
    if (!is_solved_for(p, i)) place[i] = PLACE_LEFT_OUT;
}

fembem_status pencil_factorise(pencil *p, pencil_shift shift, double bytes_held, pencil_factor *f, fembem_error *err) {
  if (f->factored && f->shift.alpha == shift.alpha && f->shift.beta == shift.beta) return FEMBEM_OK;
  pencil_factor_release(f);
  SCRATCH(scratch);
  unsigned char *place = ARRAY(&scratch, unsigned char, p->pattern.size);
  if (!place) return fail_no_memory(err);
  place_unknowns(p, place);
  free_space_term D = {p, field_weight(p, shift) * p->a_e};
  const factor_input input = {.pattern = &p->pattern,
                              .M = p->M,
                              .L = p->L,
                              .alpha = shift.alpha,
                              .beta = shift.beta,
                              .place = place,
                              .position = p->space->mesh->nodes,
                              .add_dense = add_free_space,
                              .context = &D,
                              .symmetric = p->free_space->symmetric,
                              .bytes_held = bytes_held};
  f->shift = shift;
  return factor_create(&input, p->space->control, &f->factored, err);
}

void pencil_factor_release(pencil_factor *f) {
  factor_free(f->factored);
  *f = (pencil_factor){0};
}

static double diagonal_of(const pencil *p, pencil_shift shift, int row) {
  int k = p->pattern.start[row];
  while (p->pattern.column[k] != row) k++;
  return shift.alpha * p->M[k] + shift.beta * p->L[k];
}

/* y −= scale (α M + β L) e_row, in the sparse parts. */
static void subtract_column(const pencil *p, pencil_shift shift, int row, double scale, double *y) {
  for (int k = p->pattern.start[row]; k < p->pattern.start[row + 1] && scale != 0; k++)
    y[p->pattern.column[k]] -= scale * (shift.alpha * p->M[k] + shift.beta * p->L[k]);
}

static double settled_rate(const pencil *p, const double *d, int i) {
  return is_flux_linkage(p, i) ? d[p->layout.load + i] / diagonal_of(p, (pencil_shift){1, 0}, i) : 0;
}

void pencil_settled_rate(const pencil *p, const double *d, double *rate) {
  for (int i = 0; i < p->pattern.size; i++) rate[i] = settled_rate(p, d, i);
}

/* A polygon's area falls short of its circle's by θ²/6, for sides that span the angle θ. */
static double area_defect(const fembem_mesh *mesh) {
  double defect = 0;
  for (const mesh_edge *e = mesh->edges; e < mesh->edges + mesh->edge_count; e++) {
    if (e->curve < 0) continue;
    const vec2 radii = mesh->curves[e->curve].radii, chord = sub(mesh->nodes[e->to], mesh->nodes[e->from]);
    defect = fmax(defect, (pow(chord.x / radii.x, 2) + pow(chord.y / radii.y, 2)) / 6);
  }
  return defect;
}

/* With nothing to take it up, a net load would need a flux to infinity. */
static fembem_status check_balance(const pencil *p, const double *d, fembem_error *err) {
  const discrete_space *space = p->space;
  double net = 0, gross = 0;
  for (int i = 0; i < p->pattern.size; i++) {
    int node = i; /* a scalar goes with the nodes that it acts on */
    if (i >= space->mesh->node_count) node = p->pattern.column[p->pattern.start[i]];
    if (node >= space->mesh->node_count) node = p->pattern.column[p->pattern.start[node]];
    if (p->adrift[node]) {
      net += d[p->layout.load + i];
      gross += fabs(d[p->layout.load + i]);
    }
  }
  if (fabs(net) <= (BALANCED + area_defect(space->mesh)) * gross) return FEMBEM_OK;
  return fail_at(err, FEMBEM_NOT_UNIQUE, space->problem.exterior.far_field_place,
                 "there is a net %s of %g and no electrode to balance it, but a \"neutral\" far field lets no flux "
                 "escape; add an electrode, or take \"far_field\": \"log\"",
                 space->problem.equation == EQUATION_RELAXATION ? "charge"
                 : space->problem.circuit_count                 ? "current"
                                                                : "source",
                 net);
}

/* Sets the prescribed unknowns, and moves all that the data give to the right-hand side. */
static void move_data(pencil *p, pencil_shift shift, const double *d, double *z, double *rhs) {
  const unknown_map *map = &p->space->unknowns;
  const double *value = d + p->layout.prescribed;
  for (int k = 0; k < map->prescribed_count; k++) {
    const int i = map->prescribed[k], anchor = anchor_of(p, i);
    z[i] = value[k] - (anchor >= 0 ? value[map->prescribed_index[anchor]] : 0);
    subtract_column(p, shift, i, z[i], rhs);
  }
  pencil_add_field_terms(p, -field_weight(p, shift), z, d, rhs);
  for (int i = p->space->mesh->node_count; i < map->size && p->kind == PENCIL_SETTLED; i++)
    subtract_column(p, (pencil_shift){1, 0}, i, settled_rate(p, d, i), rhs);
}

/* The backward error, with every row and column scaled to a unit diagonal. */
static fembem_status check_residual(pencil *p, pencil_factor *f, const double *z, fembem_error *err) {
  const int n = p->pattern.size;
  SCRATCH(scratch);
  double *x = ARRAY(&scratch, double, n), *Mx = ARRAY(&scratch, double, n), *Lx = ARRAY(&scratch, double, n);
  double *diagonal = ARRAY(&scratch, double, n);
  if (scratch.failed) return fail_no_memory(err);
  for (int i = 0; i < n; i++) x[i] = is_solved_for(p, i) ? z[i] : 0;
  pencil_apply_both(p, x, Mx, Lx);
  for (int i = 0; i < p->space->gamma.node_count; i++)
    node_add(p, p->space->gamma.nodes[i], field_weight(p, f->shift) * p->a_e, diagonal);

  double residual = 0, size = 0;
  for (int i = 0; i < n; i++) {
    const double scale = sqrt(diagonal[i] + diagonal_of(p, f->shift, i));
    if (!is_solved_for(p, i) || scale == 0) continue;
    const double r = fabs(p->rhs[i] - f->shift.alpha * Mx[i] - f->shift.beta * Lx[i]) / scale;
    const double own = fabs(x[i]) * scale + fabs(p->rhs[i]) / scale;
    if (!isfinite(r))
      return fail(err, FEMBEM_NOT_FINITE, "the solution overflows: the data or coefficients are too large");
    residual = greater(r, residual);
    size = greater(own, size);
  }
  f->checked = size > 0;
  if (residual <= LARGEST_BACKWARD_ERROR * size) return FEMBEM_OK;
  return fail(err, FEMBEM_FAILED,
              "the factorisation failed: a solve leaves a relative residual of %.1e; the coefficients or element sizes "
              "may differ too widely, or the BLAS library may be at fault",
              residual / size);
}

fembem_status pencil_solve(pencil *p, pencil_factor *f, const double *y, const double *d, double *z,
                           fembem_error *err) {
  const int n = p->pattern.size;
  if (y)
    vector_combine(n, f->shift.alpha, y, 0, y, p->rhs);
  else
    vector_zero(n, p->rhs);
  vector_zero(n, z);
  if (d && p->gauged) TRY(check_balance(p, d, err));
  if (d) move_data(p, f->shift, d, z, p->rhs);
  factor_solve(f->factored, p->rhs, z);
  return f->checked ? FEMBEM_OK : check_residual(p, f, z, err);
}
