/* `fembem example`. */
#include "api/base/text.h"
#include "api/embedded.h"
#include "cli/commands.h"
#include "cli/terminal.h"

/* Each with the first sentence of its description. */
static void list_examples(sink *out) {
  SCRATCH(scratch);
  for (const embedded_file *example = embedded_examples; example->name; example++) {
    const char *description = example_description(example, &scratch);
    const char *stop = strstr(description, ". ");
    sink_printf(out, "%-22s %.*s\n", example_name(example, &scratch),
                (int)(stop ? (size_t)(stop - description) + 1 : strlen(description)), description);
  }
}

static int refuse_name(const char *name) {
  SCRATCH(scratch);
  SCOPED(faults_free) fault_list faults = {0};
  name_hint hint = {.typed = name};
  for (const embedded_file *example = embedded_examples; example->name; example++)
    name_hint_offer(&hint, example_name(example, &scratch));
  faults_add(&faults, FAULT_USAGE, "", "there is no example \"%s\"%s", name,
             hint.nearest ? name_hint_text(&hint) : "; `fembem example` lists them");
  return print_faults(&faults, false);
}

int command_example(int argc, char **argv) {
  const command_line line = {"example", "[NAME]", "Lists the examples, or prints one.", .most_operands = 1};
  flag_list operands;
  const int status = flags_parse(&line, argc, argv, &operands);
  if (status != FLAGS_PARSED) return status;

  SCOPED(sink_free) sink text = {0};
  if (operands.count == 0) {
    list_examples(&text);
  } else {
    const embedded_file *example = embedded_find(embedded_examples, operands.items[0]);
    if (!example) return refuse_name(operands.items[0]);
    sink_write(&text, example->bytes, example->size);
  }
  return print_output(&text);
}
