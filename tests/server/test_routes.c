/* The table of routes against the OpenAPI document. */
#include <cjson/cJSON.h>

#include "api/embedded.h"
#include "server/http/router.h"
#include "tests/support/check.h"

static const cJSON *member(const cJSON *object, const char *key) { return cJSON_GetObjectItem(object, key); }

static void assert_same_query(const cJSON *description, const cJSON *operation, const char *const *names) {
  const cJSON *item;
  cJSON_ArrayForEach (item, member(operation, "parameters")) {
    const char *reference = cJSON_GetStringValue(member(item, "$ref"));
    const cJSON *shared = member(member(description, "components"), "parameters");
    const cJSON *parameter = reference ? member(shared, strrchr(reference, '/') + 1) : item;
    if (strcmp(member(parameter, "in")->valuestring, "query") != 0) continue;
    assert_true(names && *names);
    assert_string_equal(member(parameter, "name")->valuestring, *names++);
  }
  assert_true(!names || !*names);
}

static void every_route_is_described_and_no_other(void **state) {
  (void)state;
  cJSON *description = cJSON_Parse(embedded_find(embedded_schemas, "openapi")->bytes);
  const cJSON *paths = member(description, "paths"), *path;
  int operations = 0;
  cJSON_ArrayForEach (path, paths) operations += cJSON_GetArraySize(path) - cJSON_HasObjectItem(path, "parameters");

  for (const route *row = routes; row->path; row++, operations--) {
    const cJSON *operation = member(member(paths, row->path), row->method);
    if (!operation) fail_msg("%s %s is not described", row->method, row->path);
    assert_int_equal(row->is_open, cJSON_HasObjectItem(operation, "security"));
    assert_int_equal(row->takes_job, cJSON_HasObjectItem(operation, "requestBody"));
    assert_same_query(description, operation, row->parameters);
  }
  assert_int_equal(operations, 0);
  cJSON_Delete(description);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_route_is_described_and_no_other)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
