/* libfembem: 2D fields in unbounded space, by coupled finite and boundary elements. */
#ifndef FEMBEM_H
#define FEMBEM_H

/* The values never change. */
typedef enum {
  FEMBEM_OK = 0,
  FEMBEM_INVALID = 1,    /* the input cannot be right */
  FEMBEM_NO_MEMORY = 2,  /* an allocation failed */
  FEMBEM_CANCELLED = 3,  /* a callback asked to stop */
  FEMBEM_LIMIT = 4,      /* the input is larger than a limit allows */
  FEMBEM_NOT_FINITE = 5, /* data were NaN or infinite where they were needed */
  FEMBEM_NOT_UNIQUE = 6, /* the problem has no answer, or many */
  FEMBEM_FAILED = 7      /* the computation went wrong */
} fembem_status;

/* Filled by a call that fails. */
typedef struct {
  char message[512]; /* the cause, as a sentence */
  char place[256];   /* the input at fault, or empty */
} fembem_error;

typedef struct fembem_mesh fembem_mesh;

#endif
