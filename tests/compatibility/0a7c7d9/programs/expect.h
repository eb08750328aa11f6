#ifndef COMPATIBILITY_EXPECT_H
#define COMPATIBILITY_EXPECT_H

#include <stdio.h>
#include <stdlib.h>

/* Like assert, whatever NDEBUG says. */
#define EXPECT(...) \
  ((__VA_ARGS__) ? (void)0 : (printf("%s:%d: %s\n", __FILE__, __LINE__, #__VA_ARGS__), exit(1)))

#endif
