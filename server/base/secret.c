#include "server/base/secret.h"

#include <string.h>
#include <sys/random.h>

bool secret_create(char *text, size_t digits) {
  if (getrandom(text, digits, 0) != (ssize_t)digits) return false;
  for (size_t i = 0; i < digits; i++) text[i] = "0123456789abcdef"[text[i] & 15];
  text[digits] = '\0';
  return true;
}

static bool same_secret(const char *given, size_t given_size, const char *word, size_t size) {
  volatile size_t difference = given_size ^ size;
  for (size_t i = 0; i < given_size; i++) difference |= (unsigned char)(given[i] ^ word[i % size]);
  return difference == 0;
}

bool secret_is_among(const char *given, const char *known) {
  static const char space[] = " \t\r\n";
  bool found = false;
  for (const char *word = known + strspn(known, space); *word; word += strspn(word, space)) {
    const size_t size = strcspn(word, space);
    found |= same_secret(given, strlen(given), word, size);
    word += size;
  }
  return found;
}
