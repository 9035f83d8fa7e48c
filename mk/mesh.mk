.PHONY: soak-mesh bench-mesh

# The mesher's test makes allocations fail, by standing between the solver and the C library.
$(BUILD)/tests/solver/test_mesh_limits: override LDFLAGS += -Wl,--wrap=calloc,--wrap=realloc

soak-mesh: $(BUILD)/tests/solver/test_mesh_scenes
	FEMBEM_SCENES=20000 $<

$(BUILD)/bench/mesh: %: %.o $(BUILD)/tests/support.a $(BUILD)/api.a $(BUILD)/solver.a
	$(LINK) -o $@ $^ $(PROGRAM_LIBS)

bench-mesh: $(BUILD)/bench/mesh
	$<
