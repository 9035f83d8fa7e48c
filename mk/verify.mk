# The paper's examples: `verify` rewrites docs/verification.md, and `bench-paper` times five and eight levels.
.PHONY: verify bench-paper

verify: $(BUILD)/fembem
	$(PYTHON) -m tools.verification.page $< $(BUILD)/verification docs

bench-paper: $(BUILD)/fembem
	$(PYTHON) -m tools.verification.cost $< $(BUILD)/bench-paper
