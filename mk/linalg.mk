.PHONY: bench-factor

$(BUILD)/bench/factor: %: %.o $(BUILD)/tests/support/grid_system.o $(BUILD)/solver.a
	$(LINK) -o $@ $^ $(SOLVER_LIBS)

bench-factor: $(BUILD)/bench/factor
	OPENBLAS_NUM_THREADS=1 $<
