# $(eval $(call embed,NAME,PATTERN,PREREQUISITES)) makes $(BUILD)/embedded/NAME.o, which defines embedded_NAME
# (api/embedded.h) with the files that match the shell pattern once the prerequisites are made.
define embed
$$(BUILD)/embedded/$(1).c: mk/embed.sh $(3)
	@mkdir -p $$(@D)
	sh mk/embed.sh $(1) $$$$(LC_ALL=C ls -d $(2) 2>/dev/null) > $$@

$$(BUILD)/embedded/$(1).o: $$(BUILD)/embedded/$(1).c api/embedded.h
	$$(COMPILE) -c -o $$@ $$<
endef

# A folder is a prerequisite too, since it changes when a file is removed.
$(foreach name,examples schemas,$(eval $(call embed,$(name),$(name)/*.json,$(wildcard $(name)/ $(name)/*.json))))

$(BUILD)/api.a: $(BUILD)/embedded/examples.o $(BUILD)/embedded/schemas.o
