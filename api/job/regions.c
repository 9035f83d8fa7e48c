/* `regions`: materials and sources. */
#include <stddef.h>

#include "api/job/reader.h"
#include "solver/base/numbers.h"

typedef struct {
  job_key key;
  size_t offset; /* of its job_datum */
  unsigned variables;
  number_range range;
  double preset;
} region_key;

#define KEY(name, physics) {#name, physics}, offsetof(job_region, name)

static const region_key data_keys[] = {
    {KEY(diffusion, FOR_DIFFUSION), EXPR_SPACE, POSITIVE, 1},
    {KEY(capacity, FOR_DIFFUSION), EXPR_SPACE, NOT_NEGATIVE, 1},
    {KEY(source, FOR_DIFFUSION), EXPR_SPACE | EXPR_TIME, ANY_NUMBER, 0},
    {KEY(initial, FOR_DIFFUSION), EXPR_SPACE | EXPR_TIME, ANY_NUMBER, 0},
    {KEY(permittivity, FOR_ELECTRIC), EXPR_SPACE, POSITIVE, 1},
    {KEY(charge_density, FOR_ELECTRIC), EXPR_SPACE, ANY_NUMBER, 0},
    {KEY(conductivity, FOR_ELECTRIC | FOR_MAGNETIC), EXPR_SPACE, NOT_NEGATIVE, 0},
    {KEY(permeability, FOR_MAGNETIC), EXPR_SPACE, POSITIVE, 1},
    {KEY(current, FOR_MAGNETIC), EXPR_TIME, ANY_NUMBER, 0},
    {KEY(voltage, FOR_MAGNETIC), EXPR_TIME, ANY_NUMBER, 0},
    {KEY(current_density, FOR_MAGNETIC), EXPR_SPACE | EXPR_TIME, ANY_NUMBER, 0},
};

enum { DATA_KEYS = COUNT_OF(data_keys) };

static void check_drive(job_reader *r, job_node node, const job_region *region) {
  static const char *const drives[] = {"current", "voltage", "current_density", NULL};
  read_one_of(r, node, drives, false);
  if (!region->conductivity.formula) return;
  const bool insulates = region->conductivity.is_constant && region->conductivity.constant == 0;
  if (region->voltage.given && insulates)
    job_refuse(r, region->voltage.place, "a region that is driven by a voltage needs a \"conductivity\"");
  if (region->current_density.given && !insulates && !region->stranded)
    job_refuse(
        r, region->current_density.place,
        "a solid conductor finds its own current density: give its total \"current\", or say \"stranded\": true");
}

static job_region read_region(job_reader *r, job_node node, const char *name) {
  job_key keys[DATA_KEYS + 2] = {[DATA_KEYS] = {"stranded", FOR_MAGNETIC}};
  for (int k = 0; k < DATA_KEYS; k++) keys[k] = data_keys[k].key;
  read_object(r, node, keys);

  job_region region = {.name = text_format(r->pool, "%s", name), .place = node.place};
  for (const region_key *k = data_keys; k < data_keys + DATA_KEYS; k++)
    if (k->key.physics & r->physics)
      *(job_datum *)((char *)&region + k->offset) =
          read_datum(r, job_member(r, node, k->key.name), k->variables, k->range, k->preset);
  if (r->physics == FOR_MAGNETIC && cJSON_IsObject(node.json)) {
    region.stranded = read_bool(r, job_member(r, node, "stranded"), false);
    check_drive(r, node, &region);
  }
  return region;
}

void read_regions(job_reader *r, job_node regions) {
  r->job->default_region = read_region(r, (job_node){NULL, regions.place}, "");
  const int count = read_names(r, regions);
  job_region *out = ARRAY(r->pool, job_region, count);
  if (!out || count == 0) return;
  const cJSON *json = regions.json->child;
  for (int i = 0; json; i++, json = json->next) out[i] = read_region(r, job_child(r, regions, json, i), json->string);
  r->job->regions = out;
  r->job->region_count = count;
}
