# Targets that first install what they need. They go on in a second make, which sees the new tools.
SETUP := sh tools/setup.sh
BUILD_GROUPS = build $(if $(filter command,$(origin WEB)),$(if $(filter yes,$(WEB)),page),page)

.PHONY: setup demo

setup:
	@$(SETUP) $(BUILD_GROUPS)

demo:
	@$(SETUP) $(BUILD_GROUPS) demo
	@echo "Building $(BUILD)/fembem"
	@$(MAKE) --silent all
	@sh tools/demo.sh $(BUILD)/fembem $(BUILD)/demo
