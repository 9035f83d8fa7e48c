# `make` builds build/fembem. Each file in mk/ adds the targets of one topic.
VERSION := 1.0.0
BUILD ?= build
PYTHON ?= /usr/bin/python3

# Builds use every core unless -j says otherwise. Goals that install, delete or measure run one after another.
CORES := $(shell nproc)
ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(CORES) --no-print-directory
ifneq ($(and $(word 2,$(MAKECMDGOALS)),$(filter clean setup demo test check bench%,$(MAKECMDGOALS))),)
.NOTPARALLEL:
endif
endif

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla $(WERROR)
PROJECT_CPPFLAGS := -I. -isystem /usr/include/suitesparse -D_GNU_SOURCE -DFEMBEM_VERSION='"$(VERSION)"'
PROJECT_CFLAGS := -std=gnu11 -pthread -fPIC -fvisibility=hidden -fopenmp-simd -fno-math-errno $(WARNINGS) $(SANITIZE)
SOLVER_LIBS := -lamd -llapacke -lopenblas -lm
PROGRAM_LIBS := -lmicrohttpd -lsqlite3 -lcjson -ldeflate -lz $(SOLVER_LIBS)

COMPILE = $(CC) $(PROJECT_CPPFLAGS) $(CPPFLAGS) $(PROJECT_CFLAGS) $(CFLAGS)
LINK = $(CC) -pthread $(SANITIZE) $(CFLAGS) $(LDFLAGS) -Wl,--as-needed

sources_in = $(sort $(shell find $(1) -name '*.c' 2>/dev/null))
objects_in = $(patsubst %.c,$(BUILD)/%.o,$(call sources_in,$(1)))

# In link order, which is also the one way that includes may point.
LAYERS := $(BUILD)/server.a $(BUILD)/api.a $(BUILD)/solver.a

.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all clean

all: $(BUILD)/fembem

$(BUILD)/fembem: $(call objects_in,cli) $(LAYERS)
	$(LINK) -o $@ $^ $(PROGRAM_LIBS)

$(BUILD)/server.a: $(call objects_in,server)
$(BUILD)/api.a: $(call objects_in,api)
$(BUILD)/solver.a: $(call objects_in,solver)
$(LAYERS):
	@mkdir -p $(@D) && rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -MMD -MP -c -o $@ $<

clean:
	rm -rf $(BUILD)

include $(sort $(wildcard mk/*.mk))
-include $(patsubst %.o,%.d,$(call objects_in,solver api server cli tests bench))
