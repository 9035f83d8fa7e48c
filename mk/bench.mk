# Timed runs beside the peers. They want an idle machine, so they go one after another.
.PHONY: bench bench-capacitor bench-lines

bench:
	@$(SETUP) $(BUILD_GROUPS) bench
	@$(MAKE) --silent bench-capacitor
	@$(MAKE) --silent bench-lines
	@$(MAKE) --silent bench-paper

bench-capacitor bench-lines: bench-%: $(BUILD)/fembem
	$(PYTHON) -m bench.$* $<
