/* The commands. Each gets its own name as argv[0], and returns the exit status. */
#pragma once

int command_run(int argc, char **argv);
int command_check(int argc, char **argv);
int command_example(int argc, char **argv);
int command_serve(int argc, char **argv);
int command_submit(int argc, char **argv);
