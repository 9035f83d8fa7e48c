#include "cli/flags.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/base/text.h"
#include "solver/base/numbers.h"

enum { MOST_FLAGS = 64, HELP_COLUMN = 32 };

/* A command's own flags, then its limits. */
typedef struct {
  const command_line *line;
  int count, own_count;
  flag flags[MOST_FLAGS];
} flag_table;

static void gather(const command_line *line, flag_table *table) {
  table->line = line;
  for (const flag *f = line->flags; f && f->name && table->count < MOST_FLAGS - LIMIT_COUNT; f++)
    table->flags[table->count++] = *f;
  table->own_count = table->count;
  for (int kind = 0; line->limits && kind < LIMIT_COUNT; kind++) {
    const limit_row *row = &limit_table[kind];
    table->flags[table->count++] = (flag){.name = row->flag,
                                          .argument = row->in_bytes ? "BYTES" : "N",
                                          .help = row->help,
                                          .amount = &line->limits->most[kind]};
  }
}

static void print_flag(const flag *f, const char *note) {
  if (!f->help) return;
  int width = f->letter ? printf("  -%c, ", f->letter) : printf("      ");
  width += printf("--%s %s", f->name, f->argument ? f->argument : "");
  printf("%*s %s%s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "", f->help, note);
}

static int print_help(const flag_table *table) {
  SCRATCH(scratch);
  const command_line *line = table->line;
  printf("Usage: fembem %s %s%s[FLAGS]\n\n%s\n\nFlags:\n", line->name, line->operands ? line->operands : "",
         line->operands && line->operands[0] ? " " : "", line->about);
  for (int i = 0; i < table->own_count; i++) print_flag(&table->flags[i], "");
  print_flag(&(flag){.name = "help", .letter = 'h', .help = "print this"}, "");
  if (line->limits) puts("\nLimits (a number may end in k, M, G or T; 0 is no limit):");
  for (int i = table->own_count; i < table->count; i++) {
    const double most = *table->flags[i].amount;
    print_flag(&table->flags[i], limit_table[i - table->own_count].in_bytes
                                     ? text_format(&scratch, " (%s)", bytes_text(most).text)
                                     : text_format(&scratch, " (%.15g)", most));
  }
  if (line->from_environment) puts("\nEach flag is also an environment variable: FEMBEM_MAX_NODES for --max-nodes.");
  return EXIT_SUCCESS;
}

__attribute__((format(printf, 2, 3))) static int usage_error(const command_line *line, const char *format, ...) {
  SCRATCH(scratch);
  SCOPED(sink_free) sink message = {0};
  va_list arguments;
  va_start(arguments, format);
  sink_plain(&message, text_vformat(&scratch, format, arguments));
  va_end(arguments);
  fprintf(stderr, "fembem %s: %s\nTry `fembem %s --help`.\n", line->name, sink_string(&message), line->name);
  return EXIT_USAGE;
}

/* 2G, 2 GB and 2GiB are all read; NaN if the text is no amount. */
static double parse_amount(const char *text) {
  static const char prefixes[] = "KMGT";
  char *end = NULL;
  double value = strtod(text, &end);
  if (end == text || !isfinite(value) || value < 0) return NAN;
  end += *end == ' ';
  const char *prefix = *end ? strchr(prefixes, toupper((unsigned char)*end)) : NULL;
  if (prefix) {
    const bool binary = end[1] == 'i';
    value *= pow(binary ? 1024 : 1000, (double)(prefix - prefixes + 1));
    end += 1 + binary;
  }
  return *end && strcmp(end, "B") != 0 ? NAN : value;
}

static bool is_one_of(const char *text, const char *const *words) {
  while (*words && strcasecmp(text, *words) != 0) words++;
  return *words;
}

/* `origin` is the flag or the variable as the user knows it. */
static int set_flag(const command_line *line, const flag *f, const char *origin, const char *value) {
  if (f->on) {
    *f->on = is_one_of(value, (const char *[]){"1", "true", "yes", "on", NULL});
    if (!*f->on && !is_one_of(value, (const char *[]){"0", "false", "no", "off", NULL}))
      return usage_error(line, "%s takes true or false, not \"%s\"", origin, value);
  } else if (f->text) {
    if (!value[0]) return usage_error(line, "%s needs a value", origin);
    *f->text = value;
  } else if (f->list) {
    if (f->list->count == COUNT_OF(f->list->items)) return usage_error(line, "%s is given too often", origin);
    f->list->items[f->list->count++] = value;
  } else if (f->integer) {
    char *end = NULL;
    const long number = strtol(value, &end, 10);
    if (end == value || *end || number < f->least || number > f->most)
      return usage_error(line, "%s takes a whole number from %d to %d, not \"%s\"", origin, f->least, f->most, value);
    *f->integer = (int)number;
  } else {
    *f->amount = parse_amount(value);
    if (isnan(*f->amount)) return usage_error(line, "%s takes a number such as 500 or 2G, not \"%s\"", origin, value);
  }
  return FLAGS_PARSED;
}

static int set_from_environment(const flag_table *table) {
  int status = FLAGS_PARSED;
  for (const flag *f = table->flags; f < table->flags + table->count && status == FLAGS_PARSED; f++) {
    char name[80];
    snprintf(name, sizeof name, "FEMBEM_%s", f->name);
    for (char *c = name; *c; c++) *c = (char)(*c == '-' ? '_' : toupper((unsigned char)*c));
    const char *value = getenv(name);
    if (value && value[0]) status = set_flag(table->line, f, name, value);
  }
  return status;
}

/* Takes the flag at argv[*at], and the next argument too if that is its value. */
static int take_flag(const flag_table *table, int argc, char **argv, int *at) {
  const char *word = argv[*at];
  const bool is_long = word[1] == '-';
  const int length = is_long ? (int)strcspn(word, "=") : 2;
  char origin[80] = "";
  snprintf(origin, sizeof origin, "%.*s", length, word);
  const char *name = is_long ? origin + 2 : word + 1;
  const char *value = word[length] ? word + length + (word[length] == '=') : NULL;
  name_hint hint = {.typed = name};
  for (const flag *f = table->flags; f < table->flags + table->count; f++) {
    if (f->help) name_hint_offer(&hint, f->name);
    if (is_long ? strcmp(f->name, name) != 0 : f->letter != word[1]) continue;
    if (!value && !f->on && *at + 1 == argc) return usage_error(table->line, "%s needs a value", origin);
    return set_flag(table->line, f, origin, value ? value : f->on ? "true" : argv[++*at]);
  }
  if (hint.nearest) return usage_error(table->line, "there is no flag %s; did you mean --%s?", word, hint.nearest);
  return usage_error(table->line, "there is no flag %s", word);
}

int flags_parse(const command_line *line, int argc, char **argv, flag_list *operands) {
  flag_table table = {0};
  gather(line, &table);
  for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
    if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) return print_help(&table);

  int status = line->from_environment ? set_from_environment(&table) : FLAGS_PARSED, count = 0;
  bool only_operands = false;
  for (int i = 1; i < argc && status == FLAGS_PARSED; i++) {
    if (!only_operands && strcmp(argv[i], "--") == 0)
      only_operands = true;
    else if (!only_operands && argv[i][0] == '-' && argv[i][1])
      status = take_flag(&table, argc, argv, &i);
    else if (count == line->most_operands)
      status = usage_error(line, "\"%s\" is one argument too many", argv[i]);
    else
      operands->items[count++] = argv[i];
  }
  if (operands) operands->count = count;
  if (status == FLAGS_PARSED && count < line->least_operands) return usage_error(line, "%s is missing", line->operands);
  return status;
}
