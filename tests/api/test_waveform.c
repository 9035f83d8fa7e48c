#include <string.h>

#include "api/read/waveform.h"
#include "solver/base/numbers.h"
#include "tests/support/check.h"

/* Every good file below holds these three points. */
static void assert_reads(const char *bytes, size_t size, const char *warning) {
  static const double TIMES[] = {0, 0.5, 1}, VALUES[] = {0, 1.5, -2.25};
  SCRATCH(pool);
  waveform wave;
  fembem_error err;
  if (waveform_read(bytes, size, &pool, &wave, &err)) fail_msg("%s: %s", bytes, err.message);
  assert_int_equal(wave.count, 3);
  for (int i = 0; i < 3; i++) {
    assert_near(wave.times[i], TIMES[i], 1e-15);
    assert_near(wave.values[i], VALUES[i], 1e-15);
  }
  if (warning ? !wave.warning || !strstr(wave.warning, warning) : wave.warning != NULL)
    fail_msg("%s: the warning is %s", bytes, wave.warning ? wave.warning : "missing");
}

static void dialects_are_read_without_a_word(void **state) {
  (void)state;
  static const char *const FILES[] = {
      "0,0\n0.5,1.5\n1,-2.25",
      "time, voltage\r\n0, 0\r\n.5, +1.5\r\n1., -225e-2\r\n\r\n",
      "\xEF\xBB\xBFsep=;\nRun 3;\nZeit (s);Spannung (V)\n0;0\n;\n0,5;1,5\n1;-2,25\n;\n",
      "t\tU\r0\t0\r5,0E-01\t1,5\r1\t\u22122,25\r",
      "\"t\",\"U\"\n\"0\",\"0\"\n\"0,5\",\"1,5\"\n\"1\",\"-2,25\"\n",
      "# 3 points at 2 Hz\n  0   0\n 0.5  1.5\n# a remark\n  1  -2.25\n",
      "Model,Scope 2000\nRecord Length,3\n\nTIME,CH1,\n0,0,\n0.5,1.5,\n1,-2.25,\n",
      "Vertical Scale,500 mV\nTIME,CH1\n0,0\n0.5,1.5\n1,-2.25\n",
      "voltage,time\n0,0\n1.5,0.5\n-2.25,1\n",
      ",t,U,remark\n,0,0,off\n,0.5,1.5,\"on, at last\"\n,1,-2.25,\n",
  };
  for (int i = 0; i < COUNT_OF(FILES); i++) assert_reads(FILES[i], strlen(FILES[i]), NULL);
}

static void wide_encodings_are_read(void **state) {
  (void)state;
  static const char TEXT[] = "t\tU\r\n0\t0\r\n0,5\t1,5\r\n1\t-2,25\r\n";
  for (int form = 0; form < 8; form++) {
    const size_t width = form & 1 ? 4 : 2;
    const bool big_endian = form & 2, marked = form & 4;
    char bytes[4 * sizeof TEXT] = {0};
    for (size_t i = 0; i < strlen(TEXT) + marked; i++) {
      const unsigned code = marked && i == 0 ? 0xFEFF : (unsigned)TEXT[i - marked];
      for (size_t k = 0; k < 2; k++) bytes[i * width + (big_endian ? width - 1 - k : k)] = (char)(code >> 8 * k);
    }
    assert_reads(bytes, (strlen(TEXT) + marked) * width, NULL);
  }
}

static void what_is_converted_or_left_out_is_told(void **state) {
  (void)state;
  static const char *const FILES[][2] = {
      {"Time,Channel A\n(ms),(V)\n\n0,0\n500,1.5\n1000,-2.25\n", "times are headed \"ms\""},
      {"t [\xB5s];U [V]\n0;0\n500000;1,5\n1000000;-2,25\n", "times are headed \"us\""},
      {"t,I/mA\n0,0\n0.5,1500\n1,-2250\n", "values are headed \"mA\""},
      {"t,CH1,CH2\n0,0,7\n0.5,1.5,7\n1,-2.25,7\n", "column 1 was read as the time, and 2"},
      {",time,U\n0,0,0\n1,0.5,1.5\n2,1,-2.25\n", "column 2 was read as the time, and 3"},
      {"Record Length,3,,0,0\nSource,CH1,,0.5,1.5\n,,,1,-2.25\n", "column 4 was read as the time, and 5"},
      {"X,CH1,Start,Increment,\nSequence,Volt,0,5e-1\n0,0,\n1,1.5,\n2,-2.25,\n", "counts samples"},
      {"0,0\n0.5,1.5\n1,-2.25\nTotal,-0.75\n", "from line 4 on"},
  };
  for (int i = 0; i < COUNT_OF(FILES); i++) assert_reads(FILES[i][0], strlen(FILES[i][0]), FILES[i][1]);
}

static void what_is_doubtful_is_refused(void **state) {
  (void)state;
  static const char *const FILES[][2] = {
      {" \n", "empty"},
      {"PK\3\4 and so on", "workbook"},
      {"time\n1\n2\n", "no two columns"},
      {"0,0\n0,5,1,5\n1,-2,25\n", "decimal commas"},
      {"0,0.5\n1,1,234.5\n2,7\n", "inside a number"},
      {"0\t1,500\n1\t2,250\n", "comma in line 1 may be"},
      {"0;1.500\n1;2.250\n", "point in line 1 may be"},
      {"0;1.234\n0,5;1\n", "one decimal mark"},
      {"0;1.234,5\n1;2\n2;3\n", "\"1.234,5\" in line 1"},
      {"0,NaN\n1,2\n2,3\n", "\"NaN\" in line 1"},
      {"0,1\n1,1e999\n2,3\n", "\"1e999\" in line 2"},
      {"0,1\n1,2\n2,\n", "line 3 has no value"},
      {"0,1\nsecond run\n1,2\n", "line 2 is no time and value"},
      {"0,1\n2,2\n1,3\n", "time in line 3 is earlier"},
      {"0,0.0,5\n1,0.1,6\n2,0.2,7\n", "may count the rows"},
  };
  for (int i = 0; i < COUNT_OF(FILES); i++) {
    SCRATCH(pool);
    waveform wave;
    fembem_error err = {0};
    if (waveform_read(FILES[i][0], strlen(FILES[i][0]), &pool, &wave, &err) != FEMBEM_INVALID ||
        !strstr(err.message, FILES[i][1]))
      fail_msg("%s: %s", FILES[i][0], err.message);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(dialects_are_read_without_a_word), cmocka_unit_test(wide_encodings_are_read),
      cmocka_unit_test(what_is_converted_or_left_out_is_told), cmocka_unit_test(what_is_doubtful_is_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
