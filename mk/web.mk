# The browser page. It is built wherever npm is found; `make WEB=no` leaves it out.
ifndef WEB_DIR
WEB_DIR := $(BUILD)/web
WEB ?= $(if $(shell command -v npm),yes,no)

WEB_ASSETS := page.js page.css inter-latin.woff2 inter-greek.woff2 icon.svg licenses.txt
WEB_PAGE := $(if $(filter yes,$(WEB)),$(WEB_DIR)/index.html)
WEB_PACKAGES := web/node_modules/.installed
WEB_TOOLS := web/node_modules/.tools-installed
WEB_RUN = cd web && FEMBEM=$(abspath $(or $(FEMBEM),$(BUILD)/fembem)) npm run --silent

.PHONY: web web-tools test-web lint-web bench-web pictures-web

$(WEB_PACKAGES): web/package-lock.json
	cd web && npm ci --ignore-scripts --omit=dev --loglevel=error
	@touch $@

# Only tests and checks need these. npm must not change the packages while the page is being built from them.
$(WEB_TOOLS): $(WEB_PACKAGES) | $(WEB_DIR)/index.html
	cd web && npm install --no-save --ignore-scripts --include=dev --loglevel=error
	@touch $@

$(addprefix $(WEB_DIR)/,index.html $(WEB_ASSETS)) &: $(WEB_PACKAGES) web/build.js $(shell find web/src -type f)
	cd web && node build.js $(abspath $(WEB_DIR))

web: $(WEB_DIR)/index.html
web-tools: $(WEB_TOOLS)

lint-web: $(WEB_TOOLS)
	$(WEB_RUN) lint

test-web bench-web pictures-web: %-web: $(WEB_TOOLS) $(if $(FEMBEM),,$(BUILD)/fembem)
	$(WEB_RUN) $*
endif
