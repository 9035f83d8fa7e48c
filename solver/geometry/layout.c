#include "solver/geometry/layout.h"

#include "solver/geometry/paint.h"
#include "solver/geometry/segment.h"

typedef struct {
  layout *out;
  const figure *figures;
  const sketch *sketch;
  arena *scratch;
  double *girth;      /* of each figure */
  bool *shows, *used; /* of each figure: something of it is not painted over; a kept edge has its name or its area */
  int_list names;     /* the figures that name the current bundle */
  int_list *edges_of_group;
} namer;

/* A hole without a condition is as if nothing were there. */
static int filling(const figure *figures, int owner) {
  return owner >= 0 && figures[owner].hole && !figures[owner].conditioned ? -1 : owner;
}

static bool same_group(const figure *figures, int a, int b) {
  return a >= 0 && b >= 0 && figures[a].group == figures[b].group;
}

static void list_names(namer *n, const bundle *b) {
  const stroke *strokes = n->sketch->strokes.items + b->first_stroke;
  const bool in_solid =
      layout_is_solid(n->out, filling(n->figures, b->left)) && layout_is_solid(n->out, filling(n->figures, b->right));
  int last_line = -1;
  n->names.count = 0;
  for (int i = b->stroke_count - 1; i >= 0; i--) {
    const int index = strokes[i].figure;
    const figure *f = &n->figures[index];
    if (b->left > index && b->right > index) continue;
    const bool is_line = f->kind == FIGURE_LINE;
    if (is_line) n->shows[index] = true;
    if (last_line < 0 && (is_line || (!f->hole && b->left != b->right))) APPEND(n->scratch, n->names, index);
    if (last_line < 0 && is_line) last_line = index;
  }
  const int sides[2] = {b->left, b->right};
  for (int k = 0; k < 2; k++) {
    if (sides[k] < 0) continue;
    n->shows[sides[k]] = true;
    const bool on_border = b->left != b->right && sides[k] > last_line;
    if (n->figures[sides[k]].hole && (on_border || in_solid)) APPEND(n->scratch, n->names, sides[k]);
  }
}

static bool is_needed(const namer *n, const layout_edge *e) {
  const layout *l = n->out;
  if (layout_is_meshed(l, e->left) || layout_is_meshed(l, e->right)) return e->left != e->right || n->names.count > 0;
  if ((e->left < 0) != (e->right < 0)) return true;
  /* Between two parts of one electrode there is no edge, but between two electrodes there is: a short circuit. */
  for (int i = 0; i < n->names.count; i++)
    if (n->figures[n->names.items[i]].conditioned && !same_group(n->figures, n->names.items[i], e->left)) return true;
  return false;
}

/* Of two conditions on a label the later group has it. Where the order of the figures is the other way round, the name
 * that must yield is left out. */
static bool yields(const namer *n, int index) {
  const figure *f = &n->figures[index];
  for (int i = 0; i < n->names.count; i++) {
    const figure *other = &n->figures[n->names.items[i]];
    if (other > f && other->conditioned && f->conditioned && other->group < f->group) return true;
  }
  return false;
}

static void take_measures(namer *n, layout_edge *e, int index) {
  if (index < 0) return;
  n->used[index] = true;
  e->girth = lesser(e->girth, n->girth[index]);
  if (n->figures[index].size > 0) e->size = lesser(e->size, n->figures[index].size);
}

static void add_edge(namer *n, const bundle *b) {
  layout *l = n->out;
  layout_edge e = {.from = b->from, .to = b->to, .size = INFINITY, .girth = INFINITY};
  e.left = filling(n->figures, b->left);
  e.right = filling(n->figures, b->right);
  list_names(n, b);
  if (!is_needed(n, &e)) return;

  const stroke *strokes = n->sketch->strokes.items + b->first_stroke;
  for (int i = 0; i < b->stroke_count && e.curve >= 0; i++) e.curve = strokes[i].curve;
  take_measures(n, &e, e.left);
  take_measures(n, &e, e.right);
  for (int i = 0; i < n->names.count; i++) {
    const int index = n->names.items[i];
    const figure *f = &n->figures[index];
    take_measures(n, &e, index);
    e.conditioned |= f->conditioned;
    if (!yields(n, index)) APPEND(n->scratch, n->edges_of_group[f->group], l->edge_count);
    if (f->conditioned && figure_is_meshed(f) && same_group(n->figures, index, e.left) &&
        same_group(n->figures, index, e.right))
      l->fate[index] |= FIGURE_CUTS_OWN_NAME;
  }
  l->edges[l->edge_count++] = e;
}

static fembem_status judge_figures(const namer *n, fembem_error *err) {
  layout *l = n->out;
  for (int i = 0; i < l->drawing->count; i++) {
    const figure *f = &n->figures[i];
    if (!n->shows[i] && !(f->conditioned && n->used[i]))
      return fail_at(err, FEMBEM_INVALID, f->place,
                     "\"%s\" is painted over entirely by later shapes; move it after them, or remove it", f->name);
    if (!n->shows[i]) l->fate[i] |= FIGURE_IS_OUTLINE_ONLY;
    if (!n->used[i] && !f->conditioned) l->fate[i] |= FIGURE_HAS_NO_EFFECT;
  }
  if (l->edge_count > 0) return FEMBEM_OK;
  return fail_at(err, FEMBEM_INVALID, n->figures[0].place,
                 "there is nothing to solve: no shape is a region, and no hole or line has a condition");
}

/* Regions of one name are one patch, numbered as the last of them. Only where that would lift one above a neighbour
 * that was painted after it does it keep a patch of its own, so that patches stay in painter's order. */
static void number_patches(layout *l, int *later_neighbour, int_list *patches, arena *pool) {
  const drawing *d = l->drawing;
  for (int i = 0; i < d->count; i++) later_neighbour[i] = d->count;
  for (const layout_edge *e = l->edges; e < l->edges + l->edge_count; e++) {
    if (!layout_is_meshed(l, e->left) || !layout_is_meshed(l, e->right)) continue;
    const int early = smaller(e->left, e->right), late = larger(e->left, e->right);
    if (!same_group(d->figures, early, late) && late < later_neighbour[early]) later_neighbour[early] = late;
  }
  for (int i = d->count - 1; i >= 0; i--) {
    if (l->patch[i] < 0) continue;
    int_list *own = &patches[d->figures[i].group];
    if (own->count > 0 && own->items[own->count - 1] < later_neighbour[i])
      l->patch[i] = own->items[own->count - 1];
    else
      APPEND(pool, *own, i);
  }
}

static fembem_status number_groups(const namer *n, arena *pool, fembem_error *err) {
  layout *l = n->out;
  const int groups = l->drawing->group_count;
  int *later_neighbour = ARRAY(n->scratch, int, l->drawing->count), *label = ARRAY(n->scratch, int, l->edge_count);
  int_list *patches = ARRAY(n->scratch, int_list, groups);
  index_list *edges = ARRAY(n->scratch, index_list, groups);
  l->areas = ARRAY(pool, index_list, groups);
  if (n->scratch->failed || pool->failed) return fail_no_memory(err);

  number_patches(l, later_neighbour, patches, pool);
  for (int g = 0; g < groups; g++) {
    l->areas[g] = (index_list){patches[g].count, patches[g].items};
    edges[g] = (index_list){n->edges_of_group[g].count, n->edges_of_group[g].items};
  }
  partition labels;
  TRY(partition_create(l->edge_count, groups, edges, label, pool, &labels, err));
  for (int e = 0; e < l->edge_count; e++) l->edges[e].label = label[e];
  l->label_count = labels.class_count;
  l->outlines = labels.classes_of_list;
  return FEMBEM_OK;
}

/* Copies the curves, and the points that some edge has. */
static fembem_status keep_used(layout *l, const sketch *s, arena *pool, fembem_error *err) {
  SCRATCH(scratch);
  int *number = ARRAY(&scratch, int, s->points.count); /* from 1 */
  l->points = ARRAY(pool, vec2, s->points.count);
  l->curves = ARRAY(pool, mesh_curve, s->curves.count);
  if (scratch.failed || pool->failed) return fail_no_memory(err);
  for (l->curve_count = 0; l->curve_count < s->curves.count; l->curve_count++)
    l->curves[l->curve_count] = s->curves.items[l->curve_count];
  for (int k = 0; k < 2 * l->edge_count; k++) {
    int *end = k % 2 ? &l->edges[k / 2].to : &l->edges[k / 2].from;
    if (!number[*end]) {
      l->points[l->point_count] = s->points.items[*end];
      number[*end] = ++l->point_count;
    }
    *end = number[*end] - 1;
  }
  return FEMBEM_OK;
}

fembem_status layout_create(const drawing *d, const run_control *control, arena *pool, layout *out, fembem_error *err) {
  SCRATCH(scratch);
  sketch s;
  bundle_list bundles;
  TRY(drawing_check(d, err));
  TRY(sketch_trace(d, control, &scratch, &s, err));
  TRY(sketch_snap(&s, control, err));
  TRY(sketch_paint(&s, d, control, &bundles, err));

  *out = (layout){.drawing = d, .tolerance = s.tolerance};
  out->edges = ARRAY(pool, layout_edge, bundles.count);
  out->patch = ARRAY(pool, int, d->count);
  out->fate = ARRAY(pool, unsigned char, d->count);
  namer n = {.out = out, .figures = d->figures, .sketch = &s, .scratch = &scratch};
  n.girth = ARRAY(&scratch, double, d->count);
  n.shows = ARRAY(&scratch, bool, d->count);
  n.used = ARRAY(&scratch, bool, d->count);
  n.edges_of_group = ARRAY(&scratch, int_list, d->group_count);
  if (scratch.failed || pool->failed) return fail_no_memory(err);

  for (int i = 0; i < d->count; i++) {
    out->patch[i] = figure_is_meshed(&d->figures[i]) ? i : -1;
    n.girth[i] = figure_girth(&d->figures[i]);
  }
  for (int i = 0; i < bundles.count; i++) add_edge(&n, &bundles.items[i]);
  if (scratch.failed) return fail_no_memory(err);
  TRY(judge_figures(&n, err));
  TRY(number_groups(&n, pool, err));
  return keep_used(out, &s, pool, err);
}

void layout_figure_areas(const layout *l, double *areas) {
  for (int i = 0; i < l->drawing->count; i++) areas[i] = 0;
  for (const layout_edge *e = l->edges; e < l->edges + l->edge_count; e++) {
    const double area = turn(l->points[0], l->points[e->from], l->points[e->to]) / 2;
    if (layout_is_meshed(l, e->left)) areas[e->left] += area;
    if (layout_is_meshed(l, e->right)) areas[e->right] -= area;
  }
}
