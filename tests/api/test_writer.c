/* Numbers and text as they are written, against the C library's reading of them. */
#include <float.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/base/decimal.h"
#include "api/json/writer.h"
#include "tests/support/check.h"

static int significant_digits(const char *text) {
  const char *first = text + strspn(text, "-0."), *end = text + strcspn(text, "e");
  while (end > first && (end[-1] == '0' || end[-1] == '.')) end--;
  return (int)(end - first) - (memchr(first, '.', (size_t)(end - first)) != NULL);
}

static void assert_shortest_and_exact(double value) {
  char text[DECIMAL_ROOM + 1], shorter[320];
  *decimal_double(text, value) = '\0';
  if (strtod(text, NULL) != value) fail_msg("%.17g was written as %s", value, text);
  const int digits = significant_digits(text);
  snprintf(shorter, sizeof shorter, "%.*g", digits - 1, value);
  if (digits > 1 && strtod(shorter, NULL) == value) fail_msg("%s is shorter than %s", shorter, text);
}

static void doubles_read_back_exactly_from_the_fewest_digits(void **state) {
  (void)state;
  uint64_t bits = 88172645463325252U;
  for (int i = 0; i < 100000; i++) {
    bits ^= bits << 13, bits ^= bits >> 7, bits ^= bits << 17;
    double value;
    memcpy(&value, &bits, sizeof value);
    if (isfinite(value)) assert_shortest_and_exact(value);
    assert_shortest_and_exact((double)(bits % 100000) / pow(10, i % 9));
    assert_shortest_and_exact(ldexp((double)(bits >> 11), -(i % 80)));
  }
  for (int exponent = -1074; exponent < 1024; exponent++) {
    assert_shortest_and_exact(ldexp(1, exponent));
    assert_shortest_and_exact(nextafter(ldexp(1, exponent), 0));
  }
  for (int exponent = -323; exponent <= 308; exponent++) assert_shortest_and_exact(pow(10, exponent));
  assert_shortest_and_exact(-DBL_MAX);
}

static void json_is_written_as_people_would(void **state) {
  (void)state;
  SCOPED(sink_free) sink out = {0};
  json_writer json = {.out = &out};
  const double values[] = {0, -0.0, 25, -0.1, 0.1 + 0.2, 1e-4, 1.5e-5, 1e15, 123456.789, NAN, -INFINITY, 5e-324};
  json_begin_object(&json, NULL);
  json_numbers(&json, "n", 12, values);
  json_integer_rows(&json, "i", 2, 2, (const int[]){0, -7, 100000000, 2147483647});
  json_numbers(&json, "empty", 0, NULL);
  json_string(&json, "a\"b", "ä\\\n\x1b\xff");
  json_end_object(&json);
  assert_string_equal(sink_string(&out),
                      "{\"n\":[0,0,25,-0.1,0.30000000000000004,0.0001,1.5e-5,1e15,123456.789,null,null,5e-324],"
                      "\"i\":[[0,-7],[100000000,2147483647]],\"empty\":[],\"a\\\"b\":\"ä\\\\\\n\\u001b\\ufffd\"}");
}

static void assert_escaped(void (*write)(sink *, const char *), const char *text, const char *expected) {
  SCOPED(sink_free) sink out = {0};
  write(&out, text);
  assert_string_equal(sink_string(&out), expected);
}

static void text_stays_text(void **state) {
  (void)state;
  assert_escaped(sink_csv, "plain ä", "plain ä");
  assert_escaped(sink_csv, "a,\"b\"\n", "\"a,\"\"b\"\" \"");
  assert_escaped(sink_csv, " =SUM(A1)", "\"' =SUM(A1)\"");
  assert_escaped(sink_xml, "<a b='&'>\x01", "&lt;a b=&apos;&amp;&apos;&gt;?");
  assert_escaped(sink_plain, "\x1b[m\xc2\x9b\xff\rµ", "?[m???µ");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(doubles_read_back_exactly_from_the_fewest_digits),
      cmocka_unit_test(json_is_written_as_people_would),
      cmocka_unit_test(text_stays_text),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
