/* fembem serve */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/flags.h"
#include "cli/token.h"
#include "server/base/log.h"
#include "server/server.h"

enum { STOP_SECONDS = 4, SPARE_DESCRIPTORS = 256 };

typedef struct {
  server_config config;
  const char *token_file, *executor;
  bool make_token;
  flag_list slurm_options;
} serve_options;

static server_config default_config(void) {
  return (server_config){.host = "127.0.0.1",
                         .port = 8080,
                         .client_timeout = 30,
                         .most_connections = 4000,
                         .data = "fembem-data",
                         .most_queued = 10000,
                         .limits = limits_default(),
                         .threads = usable_cores(),
                         .slurm = {.most_tasks = 4000, .most_cores = 8, .array_size = 1000, .poll_seconds = 2}};
}

static int read_flags(serve_options *options, int argc, char **argv) {
  server_config *config = &options->config;
  slurm_config *slurm = &config->slurm;
  const flag flags[] = {
      {"host", 0, "HOST", "the address to listen on (default: 127.0.0.1)", .text = &config->host},
      {"port", 0, "PORT", "the port; 0 takes a free one (default: 8080)", .integer = &config->port, .most = 65535},
      {"data", 0, "DIR", "the folder for the job store and the results (default: fembem-data)", .text = &config->data},
      {"results", 0, "DIR", "another folder for the results than DATA/jobs", .text = &config->results},
      {"workers", 0, "N", "jobs that run at once (default: one for each thread)", .integer = &config->workers,
       .least = 1, .most = 4096},
      {"threads", 0, "N", "cores that all jobs use together (default: the usable ones)", .integer = &config->threads,
       .least = 1, .most = 4096},
      {"token-file", 0, "FILE", "bearer tokens, one a line; or set FEMBEM_TOKEN", .text = &options->token_file},
      {"make-token", 0, NULL, "if no token is given, keep one in DATA/token and print a link with it",
       .on = &options->make_token},
      {"allow-anonymous", 0, NULL, "listen beyond loopback without a token", .on = &config->allow_anonymous},
      {"public-url", 0, "URL", "the address behind a proxy, with its sub-path", .text = &config->public_url},
      {"keep-days", 0, "DAYS", "delete jobs so long after their end (default: never)", .amount = &config->keep_days},
      {"client-timeout", 0, "SECONDS", "patience with a silent or slow client (default: 30)",
       .integer = &config->client_timeout, .least = 1, .most = 86400},
      {"executor", 0, "NAME", "where jobs run: threads (the default) or slurm", .text = &options->executor},
      {"slurm-partition", 0, "NAME", "the partition for tasks", .text = &slurm->partition},
      {"slurm-account", 0, "NAME", "the account for tasks", .text = &slurm->account},
      {"slurm-option", 0, "OPTION", "a further option of sbatch; may be repeated", .list = &options->slurm_options},
      {"slurm-program", 0, "PATH", "fembem on the nodes (default: this program's path)", .text = &slurm->program},
      {"slurm-tasks", 0, "N", "the most tasks in Slurm at once", .integer = &slurm->most_tasks, .least = 1,
       .most = 1000000},
      {"slurm-cores", 0, "N", "the most cores for one task", .integer = &slurm->most_cores, .least = 1, .most = 4096},
      {"slurm-array-size", 0, "N", "the most tasks in one job array", .integer = &slurm->array_size, .least = 1,
       .most = 1000000},
      {"slurm-poll", 0, "SECONDS", "the time between calls of squeue", .amount = &slurm->poll_seconds},
      {"max-connections", 0, "N", "open connections (default: 4000)", .integer = &config->most_connections, .least = 1,
       .most = 1000000},
      {"max-queue", 0, "N", "queued jobs (default: 10000)", .integer = &config->most_queued, .least = 1,
       .most = 1000000000},
      {0},
  };
  const command_line line = {.name = "serve",
                             .operands = "",
                             .about = "Takes jobs over HTTP, runs them and serves their results.",
                             .flags = flags,
                             .limits = &config->limits,
                             .from_environment = true};
  return flags_parse(&line, argc, argv, &(flag_list){0});
}

/* A connection may hold a file as well as its socket. */
static void make_room_for_connections(server_config *config) {
  struct rlimit files;
  if (getrlimit(RLIMIT_NOFILE, &files) != 0) return;
  const rlim_t wanted = 2 * (rlim_t)config->most_connections + SPARE_DESCRIPTORS;
  if (files.rlim_cur >= wanted) return;
  files.rlim_cur = files.rlim_max < wanted ? files.rlim_max : wanted;
  setrlimit(RLIMIT_NOFILE, &files);
  if (files.rlim_cur == wanted) return;
  config->most_connections = (int)(files.rlim_cur / 2);
  log_line("the limit on open files allows only %d connections", config->most_connections);
}

/* `kept` says whether the token is the data folder's own. */
static fembem_status complete_config(serve_options *options, sink *tokens, bool *kept, fembem_error *err) {
  server_config *config = &options->config;
  config->on_slurm = strcmp(options->executor, "slurm") == 0;
  if (!config->on_slurm && strcmp(options->executor, "threads") != 0)
    return fail(err, FEMBEM_INVALID, "--executor must be threads or slurm");
  config->slurm.option_count = options->slurm_options.count;
  config->slurm.options = options->slurm_options.items;
  if (config->workers == 0) config->workers = config->threads;
  make_room_for_connections(config);

  TRY(tokens_read(options->token_file, tokens, err));
  *kept = tokens->size == 0 && options->make_token;
  if (*kept) {
    file_path path;
    TRY(server_keep_token(config->data, &path, err));
    TRY(tokens_read(path.text, tokens, err));
  }
  config->tokens = tokens->size ? sink_string(tokens) : NULL;
  return FEMBEM_OK;
}

/* The token is in the fragment, which a browser sends to no server and no log. */
static void print_link(const server *running, const server_config *config, const char *tokens) {
  const char *url = config->public_url ? config->public_url : server_address(running);
  const bool everywhere =
      !config->public_url && (strcmp(config->host, "0.0.0.0") == 0 || strcmp(config->host, "::") == 0);
  if (everywhere)
    printf("open http://localhost%s", strrchr(url, ':'));
  else
    printf("open %s", url);
  printf("%s#token=%.*s\n", url[strlen(url) - 1] == '/' ? "" : "/", (int)strcspn(tokens, "\n"), tokens);
}

/* What ran has been requeued by now, so a phase that cannot be interrupted need not be waited for. */
static void stop_waiting(int number) {
  (void)number;
  _exit(EXIT_SUCCESS);
}

/* Every later thread inherits the mask, so a request to stop stays pending in the kernel until sigwait takes it. A
 * handler would not do: ThreadSanitizer defers handlers, and loses one that is due as a thread first goes to sleep. */
static void hold_signals(sigset_t *stops) {
  sigemptyset(stops);
  sigaddset(stops, SIGTERM);
  sigaddset(stops, SIGINT);
  pthread_sigmask(SIG_BLOCK, stops, NULL);
  signal(SIGALRM, stop_waiting);
  signal(SIGCHLD, SIG_DFL);
  signal(SIGPIPE, SIG_IGN);
}

int command_serve(int argc, char **argv) {
  serve_options options = {.config = default_config(), .executor = "threads"};
  const int parsed = read_flags(&options, argc, argv);
  if (parsed != FLAGS_PARSED) return parsed;

  sigset_t stops;
  hold_signals(&stops);
  SCOPED(sink_free) sink tokens = {0};
  bool kept;
  server *running;
  fembem_error err;
  if (complete_config(&options, &tokens, &kept, &err) != FEMBEM_OK ||
      server_start(&options.config, &running, &err) != FEMBEM_OK) {
    fprintf(stderr, "fembem serve: %s\n", err.message);
    return EXIT_USAGE;
  }
  printf("listening on %s\n", server_address(running));
  if (kept && options.config.tokens) print_link(running, &options.config, options.config.tokens);
  fflush(stdout);

  sigwait(&stops, &(int){0});
  log_line("stopping");
  alarm(STOP_SECONDS);
  server_stop(running);
  return EXIT_SUCCESS;
}
