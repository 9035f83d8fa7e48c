/* The steps that answer the routes, and what they share. */
#pragma once

#include "server/http/request.h"

request_step submit_job, check_job;                                                         /* submit.c */
request_step get_job, answer_job, list_jobs, cancel_job, delete_job;                        /* jobs.c */
request_step stream_events;                                                                 /* events.c */
request_step send_job_text, send_job_file;                                                  /* files.c */
request_step send_archive;                                                                  /* archive.c */
request_step list_examples, send_example, send_openapi, send_schema, send_page, send_asset; /* built_in.c */
request_step send_health;                                                                   /* built_in.c */
request_step send_metrics;                                                                  /* ../metrics.c */

/* The queue that a job with this id is in. */
queue *queue_of(const http_server *server, const char *id);

/* These refuse the request and return false if they fail. */
bool read_wait(request *call);
bool find_job(request *call, job_record *job);
bool find_succeeded_job(request *call, job_record *job);
bool find_job_source(request *call, job_source *source);

/* The members of the job document that a list has too. */
void write_job_entry(json_writer *json, const job_record *job);
