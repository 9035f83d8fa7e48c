/* Shortest digits by the method of R. Giulietti, "The Schubfach way to render doubles" (2020). */
#include "api/base/decimal.h"

#include <pthread.h>
#include <stdbool.h>
#include <string.h>

typedef unsigned __int128 uint128;

enum { LEAST_POWER = -292, MOST_POWER = 324, LIMBS = 16 };

/* The leading 128 bits of 10ᵏ, rounded up. Constant once they are made. */
static uint128 powers[MOST_POWER - LEAST_POWER + 1];
static char digit_pairs[100][2];
static pthread_once_t tables_made = PTHREAD_ONCE_INIT;

static uint128 leading_bits(const uint64_t *limbs, bool exact) {
  int top = LIMBS - 1;
  while (limbs[top] == 0) top--;
  const int shift = __builtin_clzll(limbs[top]);
  const uint128 high = (uint128)limbs[top] << 64 | limbs[top - 1];
  const uint128 bits = shift ? high << shift | limbs[top - 2] >> (64 - shift) : high;
  return bits + !exact;
}

/* 10ᵏ has the bits of 5ᵏ, which fits into 128 of them up to k = 55. */
static void make_tables(void) {
  uint64_t up[LIMBS] = {[2] = 1}, down[LIMBS] = {[LIMBS - 1] = UINT64_C(1) << 63};
  for (int k = 0; k <= MOST_POWER; k++) {
    powers[k - LEAST_POWER] = leading_bits(up, k <= 55);
    uint128 carry = 0;
    for (int i = 0; i < LIMBS; i++, carry >>= 64) up[i] = (uint64_t)(carry += (uint128)up[i] * 5);
  }
  for (int k = -1; k >= LEAST_POWER; k--) {
    uint128 rest = 0;
    for (int i = LIMBS - 1; i >= 0; i--, rest %= 5) down[i] = (uint64_t)((rest = rest << 64 | down[i]) / 5);
    powers[k - LEAST_POWER] = leading_bits(down, false);
  }
  for (int i = 0; i < 100; i++) {
    digit_pairs[i][0] = (char)('0' + i / 10);
    digit_pairs[i][1] = (char)('0' + i % 10);
  }
}

/* g c / 2¹²⁸, made odd if it is not whole. */
static uint64_t round_to_odd(uint128 g, uint64_t c) {
  const uint128 product = (g >> 64) * c + (((uint128)(uint64_t)g * c) >> 64);
  return (uint64_t)(product >> 64) | ((uint64_t)product > 1);
}

typedef struct {
  uint64_t digits;
  int exponent;
} decimal;

/* c 2^q stands for an interval. Scaled by 10⁻ᵏ, that holds at most one multiple of 10 and at least one whole number. */
static decimal shortest(uint64_t fraction, int biased_exponent) {
  const uint64_t c = biased_exponent ? fraction | UINT64_C(1) << 52 : fraction;
  const int q = (biased_exponent ? biased_exponent : 1) - 1075;
  const bool narrow_below = fraction == 0 && biased_exponent > 1, open = c & 1;
  const int k = (q * 1262611 - (narrow_below ? 524031 : 0)) >> 22; /* ⌊log₁₀ 2^q⌋, or of ¾ of it */
  const int shift = q + ((-k * 1741647) >> 19) + 1;
  const uint128 g = powers[-k - LEAST_POWER];
  const uint64_t lower = round_to_odd(g, (4 * c - 2 + narrow_below) << shift) + open;
  const uint64_t upper = round_to_odd(g, (4 * c + 2) << shift) - open;
  const uint64_t middle = round_to_odd(g, 4 * c << shift), units = middle / 4, tens = units / 10;

  const bool ten_below = lower <= 40 * tens, ten_above = 40 * tens + 40 <= upper;
  if (tens > 0 && ten_below != ten_above) return (decimal){tens + ten_above, k + 1};
  const bool below = lower <= 4 * units, above = 4 * units + 4 <= upper;
  const bool nearer_above = middle + (units & 1) > 4 * units + 2;
  return (decimal){units + (below != above ? above : nearer_above), k};
}

static void put_eight_digits(char *at, uint32_t value) {
  const uint32_t high = value / 10000, low = value % 10000;
  memcpy(at, digit_pairs[high / 100], 2);
  memcpy(at + 2, digit_pairs[high % 100], 2);
  memcpy(at + 4, digit_pairs[low / 100], 2);
  memcpy(at + 6, digit_pairs[low % 100], 2);
}

/* Digits are copied in runs of one fixed size, which costs less than copying their exact number. */
enum { WIDTH = 24 };

/* Fills WIDTH characters from the right, and returns the first digit that counts. */
static const char *put_digits(char *text, uint64_t value) {
  char *first = text + WIDTH;
  do put_eight_digits(first -= 8, (uint32_t)(value % 100000000));
  while (value /= 100000000);
  while (*first == '0' && first < text + WIDTH - 1) first++;
  return first;
}

char *decimal_integer(char *at, int64_t value) {
  pthread_once(&tables_made, make_tables);
  char text[2 * WIDTH] = "";
  if (value < 0) *at++ = '-';
  const char *first = put_digits(text, value < 0 ? -(uint64_t)value : (uint64_t)value);
  memcpy(at, first, WIDTH);
  return at + (text + WIDTH - first);
}

/* The digits with a point after `point` of them, if any are left then. */
static char *put_with_point(char *at, const char *digits, int count, int point) {
  memcpy(at, digits, WIDTH);
  if (count <= point) return at + point;
  at[point] = '.';
  memcpy(at + point + 1, digits + point, WIDTH);
  return at + count + 1;
}

char *decimal_double(char *at, double value) {
  if (value > -1e15 && value < 1e15 && value == (double)(int64_t)value) return decimal_integer(at, (int64_t)value);
  pthread_once(&tables_made, make_tables);
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  *at = '-';
  at += bits >> 63;
  const decimal d = shortest(bits & ((UINT64_C(1) << 52) - 1), (int)(bits >> 52 & 0x7FF));
  char text[3 * WIDTH] = "";
  const char *digits = put_digits(text, d.digits);
  int count = (int)(text + WIDTH - digits);
  const int point = count + d.exponent;
  while (digits[count - 1] == '0') count--;

  if (point > 0 && point <= 15) return put_with_point(at, digits, count, point);
  if (point <= 0 && point > -4) {
    memset(at, '0', 8);
    at[1] = '.';
    return put_with_point(at + 2 - point, digits, count, count);
  }
  at = put_with_point(at, digits, count, 1);
  *at++ = 'e';
  return decimal_integer(at, point - 1);
}
