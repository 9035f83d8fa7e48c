# Each tests/fuzz/NAME.c is a libFuzzer target, built with AddressSanitizer and UndefinedBehaviorSanitizer. It starts
# from the files in tests/fuzz/NAME/, or else from the examples, and uses tests/fuzz/NAME.dict if there is one.
# `make fuzz-quick` is the same on every run; `make fuzz` gives each target FUZZ_SECONDS, and FUZZERS=NAME picks some.
FUZZERS ?= $(basename $(notdir $(wildcard tests/fuzz/*.c)))
FUZZ_SECONDS ?= 600
FUZZ_RUNS ?= 20000
FUZZ_BUILD := $(BUILD)/fuzz
FUZZ_SANITIZE := -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all

.PHONY: fuzz fuzz-quick build-fuzzers

$(BUILD)/fuzz-%: $(BUILD)/tests/fuzz/%.o $(LAYERS)
	$(LINK) -fsanitize=fuzzer -o $@ $^ $(PROGRAM_LIBS)

build-fuzzers:
	+$(MAKE) CC=clang BUILD=$(FUZZ_BUILD) SANITIZE='$(FUZZ_SANITIZE)' CFLAGS='-O1 -g1 -Wno-pass-failed -Wno-bitwise-instead-of-logical' WEB=no \
	  $(addprefix $(FUZZ_BUILD)/fuzz-,$(FUZZERS))

fuzz-quick: build-fuzzers
	@rm -rf $(FUZZ_BUILD)/quick
	@sh mk/fuzz.sh $(FUZZ_BUILD) $(FUZZ_BUILD)/quick '$(FUZZERS)' -seed=1 -use_cmp=0 -runs=$(FUZZ_RUNS)

fuzz: build-fuzzers
	@sh mk/fuzz.sh $(FUZZ_BUILD) $(FUZZ_BUILD)/long '$(FUZZERS)' -max_total_time=$(FUZZ_SECONDS)
