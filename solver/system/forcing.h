/* All of a problem's data as one vector d(t) = Σ θₖ(t) dₖ + general(t). */
#pragma once

#include "solver/space/space.h"
#include "solver/time/system.h"

/* Where the parts of a data vector begin. */
typedef struct {
  int prescribed; /* u at the prescribed nodes */
  int load;       /* b, or in relaxation q: against each node's hat, then for the scalars */
  int jump;       /* g at the nodes of Γ */
  int total;      /* for each boundary that is not a value: the integral of its datum, times k for a transfer */
  int drive;      /* of each circuit */
  int applied;    /* the applied gradient's two components */
  int source;     /* ∫ f over each triangle, where currents or forces need it; or −1 */
  int size, pointwise_size;
} data_layout;

data_layout data_layout_of(const discrete_space *space);

typedef enum {
  INPUT_SOURCE,
  INPUT_VALUE,
  INPUT_FLUX,
  INPUT_TRANSFER,
  INPUT_FLOATING,
  INPUT_JUMP,
  INPUT_FLUX_JUMP,
  INPUT_APPLIED,
  INPUT_DRIVE
} input_kind;

/* One datum of the problem that is not zero. */
typedef struct {
  input_kind kind;
  int index; /* of the patch, boundary, component or circuit */
  const datum *f;
  bool pointwise;
  int first_term;
  load_domain domain;      /* where it is integrated, if it is */
  load_rule *general_rule; /* for that */
} forcing_input;

/* A sparse dₖ. */
typedef struct {
  const forcing_input *input; /* NULL for the last term: the initial state's values on the prescribed nodes */
  int count, *index;
  double *value;
} forcing_term;

typedef struct {
  arena memory;
  const discrete_space *space;
  data_layout layout;
  int input_count, term_count;
  forcing_input *inputs;
  forcing_term *terms;
  bool has_general;
  narrow_feature doubt;      /* the worst of any rule */
  double *amplitudes, *work; /* room for a read */
} forcing;

fembem_status forcing_create(const discrete_space *space, forcing **out, fembem_error *err);
void forcing_free(forcing *data); /* NULL is fine. */

static inline bool term_is_pointwise(const forcing_term *term) { return !term->input || term->input->pointwise; }

/* Sets the last term from the nodal values of a given initial state. */
void forcing_set_start(forcing *data, const double *u);

fembem_status forcing_amplitudes(const forcing *data, data_request request, double *theta, fembem_error *err);
/* d = Σ θₖ dₖ. */
void forcing_expand(const forcing *data, const double *theta, double *d);
/* Both, and the general parts on top. */
fembem_status forcing_read(forcing *data, data_request request, double *d, fembem_error *err);

/* ---- deposit.c: how each kind of input enters the vector ---- */

/* Sets the input's domain, if it is integrated. */
fembem_status input_find_domain(const discrete_space *space, forcing_input *input, arena *pool, fembem_error *err);
/* A rule for one of the input's functions at these times; NULL if the input is not integrated. It updates data->doubt.
 */
fembem_status input_rule_create(forcing *data, const forcing_input *input, const space_function *f, int time_count,
                                const double *times, arena *pool, load_rule **out, fembem_error *err);
/* Adds scale times what f(·, t) contributes. */
fembem_status input_deposit(forcing *data, const forcing_input *input, const space_function *f, const load_rule *rule,
                            double t, double scale, double *d, fembem_error *err);
