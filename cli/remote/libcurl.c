#include "cli/remote/libcurl.h"

#include <dlfcn.h>

fembem_status libcurl_load(libcurl *curl, fault_list *faults) {
  void *library = dlopen("libcurl.so.4", RTLD_NOW);
  bool whole = library;
#define LOAD(name) whole = whole && (curl->name = dlsym(library, "curl_" #name));
  LIBCURL_FUNCTIONS(LOAD)
#undef LOAD
  return whole ? FEMBEM_OK
               : faults_add(faults, FAULT_USAGE, "", "submit needs libcurl (Debian's libcurl4): %s", dlerror());
}
