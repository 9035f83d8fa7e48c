/* The files that are made from a result alone. */
#pragma once

#include "api/result/result.h"
#include "api/write/folder.h"

/* result.json and summary.txt, and series.csv and capacitance.cir where they apply and the folder wants them. */
fembem_status result_write_files(const job_result *result, output_folder *folder, fembem_error *err);

/* A failure, also for want of memory, shows in the sink. */
void result_write_summary(const job_result *result, sink *out);
void result_write_circuit(const job_result *result, sink *out); /* of a result that has `capacitance` */
