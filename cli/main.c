/* Sets the process up, and hands over to the command that is named. */
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/base/text.h"
#include "cli/commands.h"
#include "cli/flags.h"
#include "solver/linalg/dense.h"

typedef struct {
  const char *name, *operands, *about;
  int (*run)(int argc, char **argv);
} command;

static const command commands[] = {
    {"run", "JOB [-o DIR]", "solve a job here", command_run},
    {"check", "JOB", "validate a job, and say the size and memory that it needs", command_check},
    {"example", "[NAME]", "list the examples, or print one", command_example},
    {"serve", "", "start the HTTP daemon and its browser page", command_serve},
    {"submit", "JOB --server URL", "solve a job on a daemon", command_submit},
    {0},
};

/* OpenBLAS starts a thread for each core as it is loaded, and they spin for a while although nothing here uses them.
 * It counts the cores that the process may run on, so those are one from before the libraries start until main. */
static cpu_set_t all_cores;
static bool cores_hidden;

static void hide_cores(void) {
  const int current = sched_getcpu();
  if (current < 0 || sched_getaffinity(0, sizeof all_cores, &all_cores) != 0) return;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(current, &one);
  cores_hidden = sched_setaffinity(0, sizeof one, &one) == 0;
}

__attribute__((section(".preinit_array"), used)) static void (*const before_libraries)(void) = hide_cores;

static void print_usage(FILE *out) {
  fputs("fembem: 2D fields in unbounded space, by coupled finite and boundary elements\n\nCommands:\n", out);
  for (const command *c = commands; c->name; c++)
    fprintf(out, "  fembem %s %-*s %s\n", c->name, 24 - (int)strlen(c->name), c->operands, c->about);
  fputs("  fembem --version\n\n"
        "`fembem COMMAND --help` lists a command's flags. To start:\n"
        "  fembem example capacitor | fembem run - -o capacitor\n\n"
        "Exit status: 0 done, 1 the solve failed, 2 a bad job or bad usage.\n",
        out);
}

static int dispatch(int argc, char **argv) {
  name_hint hint = {.typed = argv[0]};
  for (const command *c = commands; c->name; c++)
    if (strcmp(c->name, argv[0]) == 0) return c->run(argc, argv);
  for (const command *c = commands; c->name; c++) name_hint_offer(&hint, c->name);
  SCOPED(sink_free) sink typed = {0};
  sink_plain(&typed, argv[0]);
  fprintf(stderr, "fembem: there is no command \"%s\"%s\nTry `fembem --help`.\n", sink_string(&typed),
          name_hint_text(&hint));
  return EXIT_USAGE;
}

int main(int argc, char **argv) {
  if (cores_hidden) sched_setaffinity(0, sizeof all_cores, &all_cores);
  dense_single_thread_blas();
  signal(SIGXFSZ, SIG_IGN); /* A file above the shell's limit is then an error like a full disk. */

  if (argc < 2) {
    print_usage(stderr);
    return EXIT_USAGE;
  }
  if (strcmp(argv[1], "--version") == 0 || strcmp(argv[1], "-V") == 0) {
    puts("fembem " FEMBEM_VERSION);
    return EXIT_SUCCESS;
  }
  if (strcmp(argv[1], "help") == 0 && argc > 2) return dispatch(2, (char *[]){argv[2], "--help", NULL});
  if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 || strcmp(argv[1], "help") == 0) {
    print_usage(stdout);
    return EXIT_SUCCESS;
  }
  return dispatch(argc - 1, argv + 1);
}
