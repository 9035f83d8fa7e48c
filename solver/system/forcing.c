#include "solver/system/forcing.h"

#include "solver/base/vectors.h"
#include "solver/fem/averages.h"
#include "solver/problem/evaluate.h"

enum { EXTERIOR_INPUTS = 4 }; /* the two jumps, and the applied gradient's components */

static bool needs_sources(const discrete_space *space) {
  const field_problem *problem = &space->problem;
  for (int p = 0; p < space->mesh->patch_count; p++)
    if (!datum_is_zero(&problem->regions[p].source))
      return problem->circuit_count > 0 || problem->equation == EQUATION_RELAXATION;
  return false;
}

data_layout data_layout_of(const discrete_space *space) {
  data_layout at = {.load = space->unknowns.prescribed_count, .source = -1};
  at.jump = at.load + space->unknowns.size;
  at.total = at.jump + space->gamma.node_count;
  at.drive = at.total + space->problem.boundary_count;
  at.applied = at.drive + space->problem.circuit_count;
  at.size = at.applied + 2;
  if (needs_sources(space)) {
    at.source = at.size;
    at.size += space->mesh->triangle_count;
  }
  at.pointwise_size = space->problem.equation == EQUATION_RELAXATION ? at.size : at.load;
  return at;
}

static void add_input(forcing *data, input_kind kind, int index, const datum *f) {
  if (datum_is_zero(f)) return;
  const bool pointwise = kind == INPUT_VALUE || data->space->problem.equation == EQUATION_RELAXATION;
  data->inputs[data->input_count++] =
      (forcing_input){.kind = kind, .index = index, .f = f, .pointwise = pointwise, .first_term = data->term_count};
  data->term_count += f->term_count;
  data->has_general |= f->general.at != NULL;
}

static void list_inputs(forcing *data) {
  static const input_kind of_condition[] = {[CONDITION_VALUE] = INPUT_VALUE,
                                            [CONDITION_FLUX] = INPUT_FLUX,
                                            [CONDITION_TRANSFER] = INPUT_TRANSFER,
                                            [CONDITION_FLOATING] = INPUT_FLOATING};
  const field_problem *problem = &data->space->problem;
  for (int p = 0; p < problem->mesh->patch_count; p++) add_input(data, INPUT_SOURCE, p, &problem->regions[p].source);
  for (int b = 0; b < problem->boundary_count; b++)
    add_input(data, of_condition[problem->boundaries[b].kind], b, &problem->boundaries[b].data);
  for (int k = 0; k < problem->circuit_count; k++) add_input(data, INPUT_DRIVE, k, &problem->circuits[k].drive);
  add_input(data, INPUT_JUMP, 0, &problem->exterior.jump);
  add_input(data, INPUT_FLUX_JUMP, 0, &problem->exterior.flux_jump);
  for (int k = 0; k < 2 && interface_is_open(&data->space->gamma); k++)
    add_input(data, INPUT_APPLIED, k, &problem->exterior.applied[k]);
}

/* Moves what is not zero from d into the term. */
static fembem_status take_term(forcing *data, double *d, forcing_term *term, fembem_error *err) {
  int count = 0;
  for (int i = 0; i < data->layout.size; i++) count += d[i] != 0;
  term->index = ARRAY(&data->memory, int, count);
  term->value = ARRAY(&data->memory, double, count);
  if (data->memory.failed) return fail_no_memory(err);
  for (int i = 0; i < data->layout.size; i++)
    if (d[i] != 0) {
      term->index[term->count] = i;
      term->value[term->count++] = d[i];
      d[i] = 0;
    }
  return FEMBEM_OK;
}

static fembem_status make_term(forcing *data, const forcing_input *input, int k, double *d, fembem_error *err) {
  const space_function *shape = &input->f->terms[k].shape;
  SCRATCH(scratch);
  load_rule *rule = NULL;
  TRY(input_rule_create(data, input, shape, 1, &(double){0}, &scratch, &rule, err));
  TRY(input_deposit(data, input, shape, rule, 0, 1, d, err));
  data->terms[input->first_term + k].input = input;
  return take_term(data, d, &data->terms[input->first_term + k], err);
}

static fembem_status make_general_rule(forcing *data, forcing_input *input, fembem_error *err) {
  double times[MOST_TYPICAL_TIMES];
  const int count = typical_times(&data->space->problem.time, times);
  return input_rule_create(data, input, &input->f->general, count, times, &data->memory, &input->general_rule, err);
}

static fembem_status make_terms(forcing *data, fembem_error *err) {
  const discrete_space *space = data->space;
  const field_problem *problem = &space->problem;
  data->inputs = ARRAY(&data->memory, forcing_input,
                       problem->mesh->patch_count + problem->boundary_count + problem->circuit_count + EXTERIOR_INPUTS);
  if (!data->inputs) return fail_no_memory(err);
  list_inputs(data);

  SCRATCH(scratch);
  double *d = ARRAY(&scratch, double, data->layout.size);
  data->terms = ARRAY(&data->memory, forcing_term, ++data->term_count);
  data->amplitudes = ARRAY(&data->memory, double, data->term_count);
  data->work = ARRAY(&data->memory, double, space->unknowns.size + space->gamma.node_count);
  int *start_index = ARRAY(&data->memory, int, space->unknowns.prescribed_count);
  double *start_value = ARRAY(&data->memory, double, space->unknowns.prescribed_count);
  if (scratch.failed || data->memory.failed) return fail_no_memory(err);
  data->terms[data->term_count - 1] = (forcing_term){.index = start_index, .value = start_value};

  for (forcing_input *input = data->inputs; input < data->inputs + data->input_count; input++) {
    TRY(input_find_domain(space, input, &data->memory, err));
    for (int k = 0; k < input->f->term_count; k++) {
      TRY(control_poll(space->control, PHASE_ASSEMBLE, (double)(input->first_term + k) / data->term_count, err));
      TRY(make_term(data, input, k, d, err));
    }
    if (input->f->general.at) TRY(make_general_rule(data, input, err));
  }
  return FEMBEM_OK;
}

fembem_status forcing_create(const discrete_space *space, forcing **out, fembem_error *err) {
  *out = NULL;
  forcing *data = arena_owner_create(sizeof *data);
  if (!data) return fail_no_memory(err);
  data->space = space;
  data->layout = data_layout_of(space);
  const fembem_status status = make_terms(data, err);
  if (status == FEMBEM_OK)
    *out = data;
  else
    forcing_free(data);
  return status;
}

void forcing_free(forcing *data) {
  if (data) arena_free(&data->memory);
}

void forcing_set_start(forcing *data, const double *u) {
  const unknown_map *map = &data->space->unknowns;
  forcing_term *term = &data->terms[data->term_count - 1];
  term->count = 0;
  for (int k = 0; k < map->prescribed_count; k++)
    if (u[map->prescribed[k]] != 0) {
      term->index[term->count] = data->layout.prescribed + k;
      term->value[term->count++] = u[map->prescribed[k]];
    }
}

/* The request as it applies to one input; false if the input has no part in it. The initial state's free space needs
 * the jumps alone, and takes them a moment after 0, where they need not be defined. */
static bool request_for(const forcing *data, const forcing_input *input, data_request *request) {
  if (request->kind == READ_START) {
    *request = (data_request){READ_POINT, 0, 1e-30 * request->t1};
    return (input->kind == INPUT_JUMP || input->kind == INPUT_APPLIED) && !data->space->problem.time.from_rest;
  }
  if (input->pointwise) request->kind = READ_POINT;
  return true;
}

static step_weight weight_of(data_request request) { return request.kind == READ_WEIGHTED ? WEIGHT_PAPER : WEIGHT_ONE; }

fembem_status forcing_amplitudes(const forcing *data, data_request request, double *theta, fembem_error *err) {
  for (const forcing_input *input = data->inputs; input < data->inputs + data->input_count; input++) {
    data_request own = request;
    const bool takes_part = request_for(data, input, &own);
    for (int k = 0; k < input->f->term_count; k++) {
      double *value = &theta[input->first_term + k];
      const time_function *amplitude = &input->f->terms[k].amplitude;
      if (!takes_part || data->terms[input->first_term + k].count == 0)
        *value = 0;
      else if (own.kind == READ_POINT)
        TRY(amplitude_evaluate(input->f, k, own.t1, value, err));
      else
        TRY(amplitude_average(input->f, amplitude, own.t0, own.t1, weight_of(own), value, err));
    }
  }
  theta[data->term_count - 1] = request.kind == READ_START;
  return FEMBEM_OK;
}

void forcing_expand(const forcing *data, const double *theta, double *d) {
  vector_zero(data->layout.size, d);
  for (int k = 0; k < data->term_count; k++) {
    const forcing_term *term = &data->terms[k];
    for (int i = 0; i < term->count && theta[k] != 0; i++) d[term->index[i]] += theta[k] * term->value[i];
  }
}

static fembem_status add_general_parts(forcing *data, data_request request, double *d, fembem_error *err) {
  for (const forcing_input *input = data->inputs; input < data->inputs + data->input_count; input++) {
    data_request own = request;
    if (!input->f->general.at || !request_for(data, input, &own)) continue;
    step_rule rule = {.count = 1, .times = {own.t1}, .weights = {1}};
    if (own.kind != READ_POINT) step_rule_for(input->f, own.t0, own.t1, weight_of(own), &rule);
    for (int q = 0; q < rule.count; q++)
      TRY(input_deposit(data, input, &input->f->general, input->general_rule, rule.times[q], rule.weights[q], d, err));
  }
  return FEMBEM_OK;
}

fembem_status forcing_read(forcing *data, data_request request, double *d, fembem_error *err) {
  TRY(forcing_amplitudes(data, request, data->amplitudes, err));
  forcing_expand(data, data->amplitudes, d);
  return add_general_parts(data, request, d, err);
}
