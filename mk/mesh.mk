.PHONY: soak-mesh bench-mesh

soak-mesh: $(BUILD)/tests/solver/test_mesh_scenes
	FEMBEM_SCENES=20000 $<

$(BUILD)/bench/mesh: %: %.o $(BUILD)/tests/support.a $(BUILD)/api.a $(BUILD)/solver.a
	$(LINK) -o $@ $^ $(PROGRAM_LIBS)

bench-mesh: $(BUILD)/bench/mesh
	$<
