/* Comes before every source file that tools/cross/run compiles. */
#ifndef MRPP_PROBE_H
#define MRPP_PROBE_H

/* Even a small job is then shared among threads, and pauses often. */
#define SLICE_SECONDS 1e-3
#define ALONE_SECONDS 0

/* Hides the processor's features whose names start with $WITHOUT. No header is
 * included, as a source file may have to choose what those declare. */
char *getenv(const char *name);

static inline int is_hidden(const char *feature) {
  const char *start = getenv("WITHOUT");
  return start && !__builtin_strncmp(feature, start, __builtin_strlen(start));
}

#define __builtin_cpu_supports(feature)                                        \
  (__builtin_cpu_supports(feature) && !is_hidden(feature))

#endif
