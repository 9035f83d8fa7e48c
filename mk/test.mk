# Each tests/**/test_*.c is a cmocka program; each tests/**/test_*.py drives the real program.
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(shell find tests -name 'test_*.c')))

.PHONY: test test-unit test-program

test: test-unit test-program

$(BUILD)/tests/support.a: $(call objects_in,tests/support)
	@mkdir -p $(@D) && rm -f $@
	$(AR) qcs $@ $^

$(UNIT_TESTS): %: %.o $(BUILD)/tests/support.a $(LAYERS)
	$(LINK) -o $@ $^ -lcmocka $(PROGRAM_LIBS)

test-unit: $(UNIT_TESTS)
	@set -e; for test in $^; do echo "$$test"; "$$test"; done

test-program: $(BUILD)/fembem
	FEMBEM=$(abspath $<) $(PYTHON) -m pytest -q tests
