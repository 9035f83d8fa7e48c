#include "server/executors/slurm/command.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "server/base/clock.h"
#include "server/base/files.h"

enum { EXIT_NOT_FOUND = 127 };
static const double LONGEST_SECONDS = 300;

/* The daemon's own settings hold its token, which must not travel to the nodes. The others would hide tasks from it. */
static char **environment_for_slurm(arena *pool) {
  static const char *const withheld[] = {"FEMBEM_", "SQUEUE_", "SCANCEL_", NULL};
  int count = 0, kept = 0;
  while (environ[count]) count++;
  char **variables = ARRAY(pool, char *, count + 1);
  for (int i = 0; variables && i < count; i++) {
    const char *const *prefix = withheld;
    while (*prefix && strncmp(environ[i], *prefix, strlen(*prefix)) != 0) prefix++;
    if (!*prefix) variables[kept++] = environ[i];
  }
  return variables;
}

/* In the child. It dies with the daemon, so that no sbatch of an earlier daemon is still trying after a restart. */
static void become(const char *const *arguments, char **variables, int output, int errors) {
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (dup2(output, STDOUT_FILENO) >= 0 && dup2(errors, STDERR_FILENO) >= 0)
    execvpe(arguments[0], (char *const *)arguments, variables);
  _exit(EXIT_NOT_FOUND);
}

static int wait_for(pid_t child, const atomic_bool *stopping) {
  const double until = clock_seconds() + LONGEST_SECONDS;
  int status = -1;
  while (waitpid(child, &status, WNOHANG) == 0) {
    if (*stopping || clock_seconds() > until) kill(child, SIGKILL);
    clock_sleep(0.005);
  }
  return status;
}

static int read_back(int file, sink *out) {
  return lseek(file, 0, SEEK_SET) ? errno : disk_read_descriptor(file, 0, out);
}

fembem_status command_call(const char *const *arguments, const atomic_bool *stopping, sink *output, fembem_error *err) {
  SCRATCH(scratch);
  char **variables = environment_for_slurm(&scratch);
  if (!variables) return fail_no_memory(err);
  SCOPED(disk_close) const int output_file = memfd_create("output", MFD_CLOEXEC);
  SCOPED(disk_close) const int error_file = memfd_create("errors", MFD_CLOEXEC);
  const pid_t child = output_file < 0 || error_file < 0 ? -1 : fork();
  if (child < 0) return files_status(errno, "run", arguments[0], err);
  if (child == 0) become(arguments, variables, output_file, error_file);

  const int status = wait_for(child, stopping);
  if (status == 0) return files_status(read_back(output_file, output), "read from", arguments[0], err);
  if (!WIFEXITED(status)) return fail(err, FEMBEM_FAILED, "%s did not finish", arguments[0]);
  if (WEXITSTATUS(status) == EXIT_NOT_FOUND) return fail(err, FEMBEM_FAILED, "%s is not on the PATH", arguments[0]);
  SCOPED(sink_free) sink said = {0};
  read_back(error_file, &said);
  while (said.size > 0 && said.bytes[said.size - 1] == '\n') said.size--;
  return fail(err, FEMBEM_FAILED, "%s", said.size ? sink_string(&said) : "a command of Slurm's failed without a word");
}
