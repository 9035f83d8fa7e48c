/* A whole adaptive job, with each allocation failing in turn. The sanitizers' run finds whatever such an exit leaks. */
#include <cjson/cJSON.h>

#include "api/run.h"
#include "tests/support/check.h"
#include "tests/support/failing_allocation.h"

/* The tips of the strip are corners, where the mesh is halved again and again. */
static const char STRIP_IN_A_BOX[] =
    "{\"shapes\": [{\"name\": \"box\", \"rectangle\": {\"from\": [-2, -1], \"to\": [2, 1]}},"
    "              {\"name\": \"strip\", \"line\": [[-1, 0], [1, 0]]}],"
    " \"mesh\": {\"tolerance\": 0.02},"
    " \"boundaries\": {\"box\": {\"value\": 0}, \"strip\": {\"value\": 1}}}";

typedef struct {
  fembem_status status;
  bool starved; /* the allocation that was to fail was reached */
  double flux;
} outcome;

static double flux_in(const char *result) {
  cJSON *root = cJSON_Parse(result);
  const cJSON *strip = cJSON_GetObjectItem(cJSON_GetObjectItem(root, "boundaries"), "strip");
  const double flux = cJSON_GetNumberValue(cJSON_GetArrayItem(cJSON_GetObjectItem(strip, "flux"), 0));
  cJSON_Delete(root);
  return flux;
}

static outcome run_with_failure(long allocation) {
  const job_source source = {.text = STRIP_IN_A_BOX, .size = strlen(STRIP_IN_A_BOX)};
  SCOPED(faults_free) fault_list faults = {0};
  SCOPED(sink_free) sink result = {0};
  SCOPED(run_plan_release) run_plan *plan = NULL;
  allocation_countdown = allocation;
  outcome out = {.status = run_plan_create(&source, &plan, &faults)};
  if (out.status == FEMBEM_OK) out.status = run_job(plan, &(run_options){.result = &result}, &faults);
  out.starved = allocation_countdown <= 0;
  allocation_countdown = 0;
  out.flux = flux_in(sink_string(&result));
  return out;
}

static void a_failed_allocation_is_an_error_and_never_a_wrong_number(void **state) {
  (void)state;
  const outcome whole = run_with_failure(0);
  assert_ok(whole.status);
  for (long allocation = 1;; allocation++) {
    const outcome own = run_with_failure(allocation);
    if (own.status == FEMBEM_OK)
      assert_near(own.flux, whole.flux, 0);
    else
      assert_int_equal(own.status, FEMBEM_NO_MEMORY);
    if (own.starved) continue;
    assert_ok(own.status);
    assert_true(allocation > 100);
    return;
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_failed_allocation_is_an_error_and_never_a_wrong_number)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
