# Each tests/**/test_*.c is a cmocka program; each tests/**/test_*.py drives the real program.
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(shell find tests -name 'test_*.c')))
UNIT_RUNS := $(addsuffix .run,$(UNIT_TESTS))
PYTEST = BUILD=$(BUILD) FEMBEM=$(abspath $(BUILD)/fembem) $(PYTHON) -m pytest -q
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer \
              -static-libasan -static-libubsan

.PHONY: test check build-tests test-unit test-program test-sanitized $(UNIT_RUNS)

test:
	@$(SETUP) $(BUILD_GROUPS) demo test
	@$(MAKE) --silent check

# The same without installing anything. One suite runs at a time, since each fills the cores.
check: build-tests
	$(MAKE) test-unit
	$(MAKE) test-program
	$(if $(filter yes,$(WEB)),$(MAKE) test-web)

build-tests: $(BUILD)/fembem $(UNIT_TESTS) $(if $(SANITIZE),,$(LIBRARY))

$(BUILD)/tests/support.a: $(call objects_in,tests/support)
	@mkdir -p $(@D) && rm -f $@
	$(AR) qcs $@ $^

$(UNIT_TESTS): %: %.o $(BUILD)/tests/support.a $(LAYERS)
	$(LINK) -o $@ $^ -lcmocka $(PROGRAM_LIBS)

# These make allocations fail, by standing between the solver and the C library (tests/support/failing_allocation.h).
STARVED_TESTS := api/test_run_memory library/test_library_stress solver/test_factor solver/test_mesh_limits
$(addprefix $(BUILD)/tests/,$(STARVED_TESTS)): override LDFLAGS += -Wl,--wrap=calloc,--wrap=realloc

test-unit: $(UNIT_RUNS)

$(UNIT_RUNS): %.run: %
	@OPENBLAS_NUM_THREADS=1 $< > $<.log 2>&1 || { cat $<.log; exit 1; }
	@echo "$(<F): $$(grep -F '[  PASSED  ]' $<.log | xargs)"

test-program: $(BUILD)/fembem $(if $(SANITIZE),,$(LIBRARY))
	$(PYTEST) --numprocesses $(CORES) --dist loadfile tests $(PYTEST_FLAGS)

# The unit tests and the program's tests under AddressSanitizer and UndefinedBehaviorSanitizer.
test-sanitized:
	+sh tools/sanitized.sh $(MAKE) BUILD=$(BUILD)/asan SANITIZE='$(SANITIZERS)' CFLAGS='-O1 -g1' WEB=no check
