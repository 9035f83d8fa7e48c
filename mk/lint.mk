# `make lint` runs every linter, and `make format` rewrites the sources in the project's layout.
files_named = $(sort $(shell find $(wildcard solver api server cli tests bench examples tools mk packaging) -name '$(1)'))
TIDY_STAMPS = $(patsubst %.c,$(BUILD)/tidy/%.ok,$(call files_named,*.c))

# Debian has no ruff, so it comes from conda-forge unless it is on the PATH.
RUFF_ENV := $(abspath $(BUILD))/ruff
RUFF ?= $(or $(shell command -v ruff),$(RUFF_ENV)/bin/ruff)

.PHONY: lint lint-format lint-tidy lint-includes lint-shell lint-python format

lint: lint-includes lint-format lint-shell lint-python lint-web lint-tidy

lint-includes:
	sh tools/check-includes.sh

lint-format:
	@clang-format --dry-run --Werror $(call files_named,*.[ch])

lint-shell:
	shellcheck .ci/run $(call files_named,*.sh) $(call files_named,*.bash)

lint-python: $(RUFF)
	$(RUFF) check --quiet .

lint-tidy: $(TIDY_STAMPS)

$(BUILD)/tidy/%.ok: %.c .clang-tidy
	@mkdir -p $(@D)
	@$(CC) $(PROJECT_CPPFLAGS) -Isolver -MM -MP -MT $@ -MF $(@:.ok=.d) $<
	@clang-tidy --quiet $< -- $(PROJECT_CPPFLAGS) -Isolver -std=gnu11 > $@ 2>&1 || { cat $@; exit 1; }

$(RUFF_ENV)/bin/ruff:
	micromamba create --quiet --yes --prefix $(RUFF_ENV) --channel conda-forge ruff

format: $(RUFF)
	@clang-format -i $(call files_named,*.[ch])
	$(RUFF) check --quiet --select I --fix .
	$(RUFF) format --quiet .
	cd web && npm run --silent format

-include $(TIDY_STAMPS:.ok=.d)
