#include <amanpg.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                                           \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: %s (%s)\n", __FILE__, __LINE__, #condition,                    \
                    amanpg_last_error());                                                          \
            exit(EXIT_FAILURE);                                                                    \
        }                                                                                          \
    } while (0)

#define OK(call) CHECK((call) == AMANPG_OK)
#define FAILS(call, status, text) CHECK((call) == (status) && strstr(amanpg_last_error(), text))
#define REFUSED(call, text) FAILS(call, AMANPG_INVALID_ARGUMENT, text)
