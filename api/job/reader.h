/* What the readers of a job's keys share. A reader never stops at a fault: it notes it, and goes on with a stand-in. */
#pragma once

#include <cjson/cJSON.h>

#include "api/base/text.h"
#include "api/job/job.h"
#include "api/job/source.h"

/* A short text can stand for much memory and work, so these are bounded too. */
enum { MOST_NAMES = 100000, MOST_FILES = 1000 };

typedef struct {
  job_spec *job;
  arena *pool; /* the job's */
  const job_source *source;
  fault_list *faults;
  int fault_count;  /* with those that only follow from another, which are not listed */
  unsigned physics; /* the FOR_… of the job's physics; all of them if that is misspelt */
  bool has_time, has_exact;
  const char *first_use_of_time; /* a place, or NULL */
  int files_read;                /* a file counts each time that it is named */
  double file_bytes;
} job_reader;

/* A value of the job. If the job leaves it out, json is NULL, and reading it gives the default. */
typedef struct {
  const cJSON *json;
  const char *place;
} job_node;

void job_refuse(job_reader *r, const char *place, const char *format, ...) __attribute__((format(printf, 3, 4)));
void refuse_type(job_reader *r, job_node node, const char *wanted);
/* These four are true if all is well. */
bool accept_status(job_reader *r, const char *place, fembem_status status, const fembem_error *err);
bool within_limit(job_reader *r, limit_kind kind, double amount, const char *place);
bool within_count(job_reader *r, int count, int most, const char *what, const char *place);
bool job_require(job_reader *r, job_node node);
void job_warn(job_reader *r, const char *format, ...) __attribute__((format(printf, 2, 3)));
void append_text(job_reader *r, const char ***list, int *count, const char *text);

/* ---- Objects and lists ---- */

enum {
  FOR_DIFFUSION = 1 << PHYSICS_DIFFUSION,
  FOR_ELECTRIC = 1 << PHYSICS_ELECTRIC,
  FOR_MAGNETIC = 1 << PHYSICS_MAGNETIC,
  FOR_ALL = FOR_DIFFUSION | FOR_ELECTRIC | FOR_MAGNETIC
};

/* A table of keys ends with {0}. */
typedef struct {
  const char *name;
  unsigned physics;
} job_key;

/* True if the node is there and is an object. Keys outside the table are refused. */
bool read_object(job_reader *r, job_node node, const job_key *keys);
/* The number of members of an object whose keys are the user's names. */
int read_names(job_reader *r, job_node node);
/* The length of a list; 0 if it is left out or is no list. */
int read_list(job_reader *r, job_node node, const char *wanted);

job_node job_member(job_reader *r, job_node object, const char *key);
/* A member of an object, or item `index` of a list. */
job_node job_child(job_reader *r, job_node parent, const cJSON *json, int index);
/* The index of the one key of a list ended by NULL that the object has, or −1. It may not have two. */
int read_one_of(job_reader *r, job_node object, const char *const *keys, bool required);

/* ---- Values ---- */

typedef enum { ANY_NUMBER, NOT_NEGATIVE, POSITIVE } number_range;

/* A number or a constant expression; NaN if it is at fault. */
double read_number(job_reader *r, job_node node, number_range range, double otherwise);
job_number read_placed_number(job_reader *r, job_node node, number_range range, double otherwise);
int read_integer(job_reader *r, job_node node, int least, int most, int otherwise);
bool read_bool(job_reader *r, job_node node, bool otherwise);
const char *read_text(job_reader *r, job_node node, const char *otherwise);
/* The index of a word in a list ended by NULL. */
int read_choice(job_reader *r, job_node node, const char *const *words, int otherwise);
vec2 read_point(job_reader *r, job_node node); /* required */
/* `from` and `to`, put in order as the lower left and upper right of a box that has an area. */
void read_corners(job_reader *r, job_node object, vec2 *from, vec2 *to);
const double *read_numbers(job_reader *r, job_node node, int *count);
/* A list of pairs of numbers, which `pair` describes: "[x, y]". */
const vec2 *read_pairs(job_reader *r, job_node node, const char *pair, int *count);

/* ---- Formulas, waveforms and files ---- */

const expr *read_waveform(job_reader *r, job_node node);
job_datum read_datum(job_reader *r, job_node node, unsigned variables, number_range range, double otherwise);
/* The bytes of the file that the node names, with a NUL after them; or NULL. */
const char *read_file(job_reader *r, job_node node, size_t *size);

/* ---- The job's keys, in the order of reading ---- */

void apply_settings(job_reader *r, cJSON *root);
void read_parameters(job_reader *r, job_node parameters, const job_study *study, int point);
void read_study(job_reader *r, job_node study, job_node parameters);
void read_time(job_reader *r, job_node time);
void read_shapes(job_reader *r, job_node shapes);
void read_mesh(job_reader *r, job_node mesh, job_node shapes);
void read_regions(job_reader *r, job_node regions);
void read_boundaries(job_reader *r, job_node boundaries);
void read_exterior(job_reader *r, job_node exterior);
void read_exact(job_reader *r, job_node exact);
void read_output(job_reader *r, job_node output);
/* Holds the names that the job uses against its shapes or its inline mesh. */
void check_names(job_reader *r);
