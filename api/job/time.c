/* `time`: the grid, the start and the scheme. */
#include "api/job/reader.h"

enum { MOST_STEPS = 1000000000 };

/* The first time that is not after the one before it, or 0. */
static int first_out_of_order(const double *times, int steps) {
  for (int n = 1; n <= steps; n++)
    if (times[n] <= times[n - 1]) return n;
  return 0;
}

static void read_grid(job_reader *r, job_node time, job_node grid) {
  static const char *const even[] = {"end", "steps", "grading"};
  for (int k = 0; k < 3; k++) {
    const job_node other = job_member(r, time, even[k]);
    if (other.json) job_refuse(r, other.place, "give either \"grid\" or \"%s\", not both", even[k]);
  }
  int count = 0;
  const double *times = read_numbers(r, grid, &count);
  if (count < 2) {
    if (cJSON_IsArray(grid.json)) job_refuse(r, grid.place, "the grid needs at least two times");
    return;
  }
  if (fabs(times[0]) > 0) job_refuse(r, pointer_to(r->pool, grid.place, "0"), "the grid must start at 0");
  const int n = first_out_of_order(times, count - 1);
  if (n)
    job_refuse(r, text_format(r->pool, "%s/%d", grid.place, n), "%.15g is not later than the time before it, %.15g",
               times[n], times[n - 1]);
  within_limit(r, LIMIT_STEPS, count - 1, grid.place);
  job_time *out = &r->job->time;
  out->from_grid = true;
  out->steps = count - 1;
  out->times = times;
  out->end = times[count - 1];
}

/* tₙ = end · (n / steps)^grading */
static void read_steps(job_reader *r, job_node time) {
  job_time *out = &r->job->time;
  const job_node end = job_member(r, time, "end"), steps = job_member(r, time, "steps"),
                 grading = job_member(r, time, "grading");
  job_require(r, end);
  job_require(r, steps);
  out->end = read_number(r, end, POSITIVE, NAN);
  out->grading = read_number(r, grading, POSITIVE, 1);
  if (cJSON_IsNumber(steps.json) && !within_limit(r, LIMIT_STEPS, steps.json->valuedouble, steps.place)) return;
  const int count = read_integer(r, steps, 1, MOST_STEPS, 0);
  if (count == 0 || isnan(out->end + out->grading) || !within_limit(r, LIMIT_STEPS, count, steps.place)) return;

  double *times = ARRAY(r->pool, double, count + 1);
  if (!times) return;
  for (int n = 1; n <= count; n++) times[n] = out->end * pow((double)n / count, out->grading);
  if (first_out_of_order(times, count))
    job_refuse(r, grading.json ? grading.place : end.place, "this makes a step so short that it rounds to 0");
  out->steps = count;
  out->times = times;
}

void read_time(job_reader *r, job_node time) {
  static const job_key keys[] = {{"end", FOR_ALL},
                                 {"steps", FOR_ALL},
                                 {"grading", FOR_ALL},
                                 {"grid", FOR_ALL},
                                 {"start", FOR_ALL},
                                 {"scheme", FOR_ALL},
                                 {0}};
  static const char *const starts[] = {"initial", "steady", NULL};
  static const double only_time = 0;
  job_time *out = &r->job->time;
  const scheme_kind usual = r->job->physics == PHYSICS_DIFFUSION ? SCHEME_WEIGHTED_EULER : SCHEME_SDIRK2;
  *out = (job_time){.times = &only_time, .end = time.json ? NAN : 0, .grading = 1, .scheme = usual};
  if (!read_object(r, time, keys)) return;

  const job_node grid = job_member(r, time, "grid");
  if (grid.json)
    read_grid(r, time, grid);
  else
    read_steps(r, time);
  out->start_steady = read_choice(r, job_member(r, time, "start"), starts, 0);
  out->scheme = read_choice(r, job_member(r, time, "scheme"), scheme_words, (int)usual);
  if (r->job->study.refine_time && r->job->study.levels > 1)
    within_limit(r, LIMIT_STEPS, ldexp(out->steps, r->job->study.levels - 1), "/study/convergence/levels");
}
