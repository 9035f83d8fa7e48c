# The daemon's page and its tests that take long.
-include mk/web.mk

PROGRAM_LIBS += -lminizip

PAGE := $(or $(WEB_PAGE),server/http/plain/index.html)
$(eval $(call embed,page,$(dir $(PAGE))*,$(PAGE) $(BUILD)/embedded/page.list))
$(BUILD)/server.a: $(BUILD)/embedded/page.o

# It changes when the page is switched on or off.
$(BUILD)/embedded/page.list: check-page-list
	@mkdir -p $(@D) && echo '$(PAGE)' | cmp -s - $@ || echo '$(PAGE)' > $@

.PHONY: check-page-list

SERVER_SCRIPT = PYTHONPATH=tests FEMBEM=$(abspath $(BUILD)/fembem) $(PYTHON) -B tests/server/$(1)
SOAK_ROUNDS ?= 200
SOAK_SEED ?= 1

.PHONY: test-tsan test-slurm soak bench-server

# The daemon's tests under ThreadSanitizer. A finding fails the test whose daemon had it.
test-tsan:
	+TSAN_OPTIONS='halt_on_error=1' $(MAKE) BUILD=$(BUILD)/tsan SANITIZE=-fsanitize=thread CFLAGS='-O1 -g1' WEB=no test-daemon

test-slurm: $(BUILD)/fembem
	$(PYTEST) tests/server/on_slurm.py

soak: $(BUILD)/fembem
	$(call SERVER_SCRIPT,soak.py) $(SOAK_ROUNDS) $(SOAK_SEED)

bench-server: $(BUILD)/fembem
	$(call SERVER_SCRIPT,load.py)

.PHONY: test-daemon
test-daemon: $(BUILD)/fembem
	$(PYTEST) --numprocesses $(CORES) --dist loadfile tests/server
