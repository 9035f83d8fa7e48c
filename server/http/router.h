/* From a request's head to the step that answers it. */
#pragma once

#include "server/http/request.h"

typedef struct route {
  const char *method; /* GET takes HEAD too */
  const char *path;   /* {id} and {name} stand for one segment, and {file} for all the rest */
  request_step *step;
  lane_kind lane;
  bool is_open;                  /* it needs no token */
  bool takes_job;                /* as its body */
  const char *const *parameters; /* of the query, ended by NULL; if there is no list, any are ignored */
} route;

/* Ended by {0}. A request belongs to the first path that matches. */
extern const route routes[];

/* Checks who asks, and sets the request's route and step; or refuses it. */
void router_admit(request *call);
