#include "api/result/files.h"

#include "api/json/writer.h"

static void write_numbers(json_writer *json, const result_item *item) {
  const item_shape shape = item->shape;
  if (shape.rows == 0)
    json_number(json, item->key, item->values[0]);
  else if (shape.columns == 0)
    json_numbers(json, item->key, shape.rows, item->values);
  else
    json_number_rows(json, item->key, shape.rows, shape.columns, item->values);
}

static void write_item(json_writer *json, const result_item *item) {
  switch (item->kind) {
  case ITEM_TEXT: json_string(json, item->key, item->text); break;
  case ITEM_NUMBERS: write_numbers(json, item); break;
  case ITEM_OBJECT:
    json_begin_object(json, item->key);
    FOR_CHILDREN(child, item) { write_item(json, child); }
    json_end_object(json);
    break;
  case ITEM_LIST:
    json_begin_array(json, item->key);
    FOR_CHILDREN(child, item) { write_item(json, child); }
    json_end_array(json);
    break;
  }
}

static void write_result_json(const job_result *result, sink *out) {
  json_writer json = {.out = out, .indented_levels = 3};
  write_item(&json, &result->root);
}

static void write_result_series(const job_result *result, sink *out) {
  SCRATCH(scratch);
  result_series *series;
  const int count = result_list_series(result, &scratch, &series);

  sink_text(out, "time");
  for (int s = 0; s < count; s++)
    for (int c = 0; c < item_width(series[s].item); c++) {
      sink_text(out, ",");
      sink_csv(out, result_series_name(&scratch, &series[s], c));
    }
  sink_text(out, "\n");

  const result_item *times = item_find(&result->root, "times");
  for (int n = 0; n < item_rows(times) && !out->failed; n++) {
    sink_number(out, times->values[n]);
    for (int s = 0; s < count; s++)
      for (int c = 0; c < item_width(series[s].item); c++) {
        sink_text(out, ",");
        sink_number(out, item_row(series[s].item, n)[c]);
      }
    sink_text(out, "\n");
  }
  out->failed |= scratch.failed;
}

static fembem_status write_file(const job_result *result, output_folder *folder, const char *name,
                                void (*write)(const job_result *, sink *), fembem_error *err) {
  sink *file = folder_open(folder, name);
  write(result, file);
  return folder_close(folder, file, err);
}

fembem_status result_write_files(const job_result *result, output_folder *folder, fembem_error *err) {
  if (result->memory.failed) return fail_no_memory(err);
  if (folder_wants(folder, FILES_ALL)) {
    TRY(write_file(result, folder, "series.csv", write_result_series, err));
    if (item_find(&result->root, "capacitance"))
      TRY(write_file(result, folder, "capacitance.cir", result_write_circuit, err));
  }
  TRY(write_file(result, folder, "summary.txt", result_write_summary, err));
  return write_file(result, folder, "result.json", write_result_json, err);
}
