#include "server/base/media.h"

#include <string.h>

static const media known[] = {
    {".json", "application/json", true},
    {".csv", "text/csv; charset=utf-8", true},
    {".txt", "text/plain; charset=utf-8", true},
    {".cir", "text/plain; charset=utf-8", true},
    {".vtu", "application/vnd.vtk.vtu+xml", true},
    {".pvd", "application/xml", true},
    {".svg", "image/svg+xml", true},
    {".png", "image/png", false},
    {".webp", "image/webp", false},
    {".zip", "application/zip", false},
    {".html", "text/html; charset=utf-8", true},
    {".css", "text/css; charset=utf-8", true},
    {".js", "text/javascript; charset=utf-8", true},
    {".woff2", "font/woff2", false},
    {NULL, "application/octet-stream", false},
};

const media *media_of(const char *name) {
  const char *ending = strrchr(name, '.');
  const media *row = known;
  while (row->ending && (!ending || strcmp(ending, row->ending) != 0)) row++;
  return row;
}
