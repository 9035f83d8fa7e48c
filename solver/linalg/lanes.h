/* Short vectors, for the kernels that the compiler does not vectorise well by itself. */
#pragma once

/* A vector wider than the processor's would be kept in memory, at a third of the speed. */
#ifdef __x86_64__
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif
enum { SLACK = 16, LINE = 8 /* numbers in a cache line */ };

/* Loops over these have no remainder: they run on into the next column, or into SLACK numbers of spare room. */
typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double)), may_alias));
#define LANES_AT(address) (*(lanes *)(address))

/* Marks a kernel that must be compiled anew for each instruction set and each constant width. */
#define KERNEL static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 4")

KERNEL double lanes_total(const lanes *v) {
  double total = (*v)[0] + (*v)[1];
  UNROLLED for (int k = 2; k < LANES; k += 2) total += (*v)[k] + (*v)[k + 1];
  return total;
}
