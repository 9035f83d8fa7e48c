/* A solve: the start, then the steps, in the mesh's unknowns or in a reduced basis. */
#include "solver/base/vectors.h"
#include "solver/model/observer.h"
#include "solver/reduced/reduced.h"

static fembem_status direct_read(void *context, data_request request, double *d, fembem_error *err) {
  return forcing_read(((model *)context)->data, request, d, err);
}

static void direct_apply_mass(void *context, const double *z, const double *d, double *y) {
  pencil_apply_mass(((model *)context)->pencils[PENCIL_TRANSIENT], z, d, y);
}

static fembem_status direct_solve(void *context, double sigma, const double *y, const double *d, double *z,
                                  fembem_error *err) {
  return model_solve_shifted(context, PENCIL_TRANSIENT, (pencil_shift){sigma, 1}, y, d, z, err);
}

static fembem_status march(const step_system *system, const time_plan *plan, phase_point start, observer *o,
                           fembem_error *err) {
  SCRATCH(scratch);
  stepper s;
  TRY(stepper_create(system, plan, &scratch, &s, err));
  vector_copy(system->size, start.z, s.now.z);
  vector_copy(system->data_size, start.d, s.now.d);
  while (s.n < plan->time.steps) {
    TRY(stepper_advance(&s, err));
    TRY(observe_step(o, &s, err));
    TRY(control_poll(o->p->space->control, PHASE_STEP, (double)s.n / plan->time.steps, err));
  }
  return FEMBEM_OK;
}

static fembem_status take_steps(model *m, const start_state *start, observer *o, solve_report *report,
                                fembem_error *err) {
  SCRATCH(scratch);
  time_plan plan;
  TRY(model_plan_steps(m, start, &scratch, &plan, &report->data_jump, err));
  pencil_factor_release(&m->factors[PENCIL_TRANSIENT]); /* an adaptive loop's has another shift */

  const reduction_goal goal = {.p = o->p,
                               .data = m->data,
                               .plan = &plan,
                               .start_request = start->request,
                               .start = start->at.z,
                               .bytes_held = model_bytes_held(m),
                               .needs_every_field = o->request->on_step != NULL};
  reduced_model reduced = {0};
  if (m->space.problem.stepping != STEPPING_DIRECT && m->facts.coupling_proven)
    TRY(reduce(&goal, m->space.problem.stepping == STEPPING_REDUCED, &scratch, &reduced, err));
  plan.wants_mean = o->request->on_step != NULL;
  if (reduced.trusted) {
    report->stepping = STEPPING_REDUCED;
    TRY(observer_use_basis(o, &reduced.basis, err));
    return march(&reduced.system, &plan, reduced.start, o, err);
  }
  const data_layout *layout = &m->data->layout;
  const step_system direct = {.size = m->space.unknowns.size,
                              .data_size = layout->size,
                              .pointwise_size = layout->pointwise_size,
                              .read = direct_read,
                              .apply_mass = direct_apply_mass,
                              .solve = direct_solve,
                              .context = m};
  return march(&direct, &plan, start->at, o, err);
}

fembem_status model_solve(model *m, const solve_request *request, solve_report *report, fembem_error *err) {
  const pencil_kind kind = model_main_kind(m);
  *report = (solve_report){.stepping = STEPPING_DIRECT};
  TRY(model_prepare(m, kind, err));
  SCRATCH(scratch);
  start_state start;
  TRY(model_start(m, &scratch, &start, err));
  report->load = m->data->doubt;
  TRY(space_find_narrow_feature(&m->space, &report->sampled, err));
  SCOPED(observer_release) observer o = {0};
  TRY(observer_create(&o, m->pencils[kind], request, err));
  TRY(observe_start(&o, &start, err));
  return kind == PENCIL_TRANSIENT ? take_steps(m, &start, &o, report, err) : FEMBEM_OK;
}
